import { setTimeout as rest } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import { medianMs, offlineRounds, SLOWDOWN } from '../guide.ts';
import type { Part } from '../part.ts';
import { QUERIES, SCHEDULE_NAME } from '../schedules.ts';

const FIELD = 'input[type=search]';
/** Between an answer and the next key, as for a quick thumb. */
const REST_MS = 100;

declare global {
  interface Window {
    answerMs: Promise<number>;
  }
}

/** Runs in the page. A key's time stamp is from before it waits for a busy page. */
function timeNextKey(query: string): void {
  window.answerMs = new Promise((resolve) => {
    const onKey = async ({ timeStamp }: Event): Promise<void> =>
      resolve((await window.painted(`.results[data-query="${query}"]`)) - timeStamp);
    addEventListener('keydown', onKey, { once: true, capture: true });
  });
}

/** Types a query over whatever is in the field. Gives the time from each key to its results. */
async function type(page: Page, query: string): Promise<number[]> {
  await page.$eval(FIELD, (field) => (field.focus(), field.select()));
  const times = [];
  for (const [index, letter] of [...query].entries()) {
    if (letter !== ' ') await page.evaluate(timeNextKey, query.slice(0, index + 1));
    await page.keyboard.type(letter);
    if (letter !== ' ') times.push(await page.evaluate(() => window.answerMs));
    await rest(REST_MS);
  }
  if (!(await page.$('.results .session'))) throw new Error(`"${query}" found no session.`);
  return times;
}

async function searchOnce(page: Page, url: URL) {
  await page.goto(new URL('#/programme', url).href);
  await page.evaluate(() => window.painted('.session'));
  const openedMs = await page.evaluate(() => ((location.hash = '#/search'), performance.now()));
  const fieldMs = (await page.evaluate((field) => window.painted(field), FIELD)) - openedMs;
  const indexed = page.evaluate(() => window.painted('.results[data-complete]'));
  const early = await type(page, QUERIES[0] ?? '');
  const indexMs = (await indexed) - openedMs;
  const later = [];
  for (const query of QUERIES.toReversed()) later.push(...(await type(page, query)));
  return { fieldMs, indexMs, early, later };
}

export const guideSearch: Part = {
  title: `from a key to its results, offline, with ${SCHEDULE_NAME} and the CPU slowed ${SLOWDOWN}×`,
  rounds: 5,
  async measure(stage, rounds) {
    const samples = await offlineRounds(stage, rounds, searchOnce);
    const over = (name: string, pick: (sample: (typeof samples)[number]) => number | number[]) =>
      medianMs(name, samples.flatMap(pick));
    return {
      basis: [
        over('from opening the search to its field', ({ fieldMs }) => fieldMs),
        over('from opening it until abstracts are searched too', ({ indexMs }) => indexMs),
      ],
      figures: [
        over('slowest key of the first query', ({ early }) => Math.max(...early)),
        over('slowest key of the later queries', ({ later }) => Math.max(...later)),
        over('a key of the first query, typed at once', ({ early }) => early),
        over('a key of the later queries', ({ later }) => later),
      ].map((quantity) => ({ ...quantity, target: { atMost: 100 } })),
    };
  },
};
