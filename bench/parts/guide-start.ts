import type { Page } from 'puppeteer-core';
import { medianMs, offlineRounds, SLOWDOWN } from '../guide.ts';
import type { Part } from '../part.ts';
import { SCHEDULE_NAME } from '../schedules.ts';
import { median } from '../statistics.ts';

declare const shown: Promise<number>;

/** Runs in the page. */
function spinMs(): number {
  const startMs = performance.now();
  for (let count = 0; count < 200_000; count++) performance.now();
  return performance.now() - startMs;
}

/** Shows that the slowing outlived the navigation. */
async function slowdownOf(page: Page): Promise<number> {
  const slowMs = await page.evaluate(spinMs);
  await page.emulateCPUThrottling(null);
  return slowMs / (await page.evaluate(spinMs));
}

export const guideStart: Part = {
  title: `the guide opens offline, with ${SCHEDULE_NAME} and the CPU slowed ${SLOWDOWN}×`,
  rounds: 9,
  async measure(stage, rounds) {
    const samples = await offlineRounds(stage, rounds, async (page, url) => {
      await page.evaluateOnNewDocument("globalThis.shown = painted('.session')");
      await page.goto(new URL('#/programme', url).href);
      return { ms: await page.evaluate(() => shown), slowdown: await slowdownOf(page) };
    });
    const times = samples.map(({ ms }) => ms);
    const slowdown = median(samples.map((sample) => sample.slowdown));
    return {
      basis: [
        { name: 'slowing, as measured', value: slowdown, unit: '×' },
        { name: 'slowest start', value: Math.max(...times), unit: 'ms' },
      ],
      figures: [{ ...medianMs('until the programme is painted', times), target: { atMost: 600 } }],
    };
  },
};
