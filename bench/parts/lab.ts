import type { Page } from 'puppeteer-core';
import type { Part } from '../part.ts';
import { median } from '../statistics.ts';

const WATCH_MS = 4000;
const PACE = 100;

/** The frames painted, and the simulated seconds that passed, in a second. */
interface Watched {
  fps: number;
  pace: number;
}

/** Runs in the page. */
async function watch(ms: number): Promise<Watched> {
  const time = (): number =>
    parseFloat(document.querySelector('[role=timer]')?.textContent?.replaceAll(',', '') ?? '');
  const [startedAt, startTime] = [performance.now(), time()];
  let frames = 0;
  for (; performance.now() - startedAt < ms; frames++) await new Promise(requestAnimationFrame);
  const seconds = (performance.now() - startedAt) / 1000;
  return { fps: frames / seconds, pace: (time() - startTime) / seconds };
}

async function toggleAndWatch(page: Page): Promise<Watched> {
  await page.click('.play');
  return page.evaluate(watch, WATCH_MS);
}

export const lab: Part = {
  title: `the lab plays two schemes side by side, with 200 nodes each, at ${PACE} times life`,
  rounds: 5,
  async measure(stage, rounds) {
    const page = await stage.open(await stage.start('demo'), '/lab/');
    await page.setViewport({ width: 1440, height: 900 });
    await page.waitForSelector('canvas');
    await page.select('.row select', String(PACE));
    const paused: Watched[] = [];
    const playing: Watched[] = [];
    for (let round = 0; round < rounds; round++) {
      paused.push(await toggleAndWatch(page));
      playing.push(await toggleAndWatch(page));
    }
    const [still, moving] = [
      median(paused.map(({ fps }) => fps)),
      median(playing.map(({ fps }) => fps)),
    ];
    return {
      basis: [
        { name: 'paused', value: still, unit: 'fps' },
        { name: 'playing', value: moving, unit: 'fps' },
        { name: 'pace, as measured', value: median(playing.map(({ pace }) => pace)), unit: '×' },
      ],
      figures: [
        {
          name: 'frames, playing over paused',
          value: moving / still,
          unit: '×',
          target: { atLeast: 0.8 },
        },
      ],
    };
  },
};
