import { chromium, type Browser } from '@playwright/test';
import { Command } from 'commander';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { wholeNumber } from '../../src/cli/flags.ts';
import { asText } from '../../src/research/sim/report/tables.ts';
import { launchOptions, type Visitor } from '../../src/testing/index.ts';
import { median } from '../statistics.ts';
import { Event } from './event.ts';

const SAMPLE_MS = 30_000;
/** A measure has levelled off if the last third of the run is no more than this times the middle third. */
const LEVEL = 1.15;

const mean = (values: number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

async function heapMegabytes({ context, page }: Visitor): Promise<number> {
  const session = await context.newCDPSession(page);
  await session.send('HeapProfiler.collectGarbage');
  const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
  await session.detach();
  return (usedSize + backingStorageSize) / 1e6;
}

/** Proportional set size, so that shared pages count once. It takes Linux. */
async function browserMegabytes(browser: Browser): Promise<number> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await session.detach();
  const kilobytesOf = (pid: number): number => {
    try {
      return Number(
        /^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1] ?? 0,
      );
    } catch {
      return 0;
    }
  };
  return processInfo.reduce((sum, { id }) => sum + kilobytesOf(id), 0) / 1000;
}

async function sample(browser: Browser, { stayers }: Event): Promise<Record<string, number>> {
  const ofStayers = async (measure: (visitor: Visitor) => Promise<number>): Promise<number> =>
    mean(await Promise.all(stayers.map(measure)));
  return {
    'MB, all browsers': await browserMegabytes(browser),
    "MB, a page's heap": await ofStayers(heapMegabytes),
    neighbours: await ofStayers(async (visitor) => (await visitor.status()).neighbours.length),
    connections: await ofStayers(({ page }) => page.evaluate('openConnections()')),
  };
}

const { minutes, browsers } = new Command('npm run soak --')
  .description('Runs a crowd of real browsers with churn and a flapping origin.')
  .option('--minutes <number>', 'how long', wholeNumber([2, 10_000]), 30)
  .option('--browsers <number>', 'how many at once', wholeNumber([6, 1000]), 20)
  .parse()
  .opts<{ minutes: number; browsers: number }>();

const browser = await chromium.launch(launchOptions());
const event = await Event.open(browser, browsers);
const samples: Record<string, number>[] = [];
for (const endAt = performance.now() + 60_000 * minutes; performance.now() < endAt;) {
  await sleep(SAMPLE_MS);
  samples.push(await sample(browser, event));
  const now = Object.entries(samples.at(-1) ?? {}).map(
    ([name, value]) => `${value.toFixed(1)} ${name}`,
  );
  console.error(`${now.join('; ')}; ${event.faults.length} faults`);
}
await event.end();
await event.site.close();
await browser.close();

const rows = Object.keys(samples[0] ?? {}).map((name) => {
  const [first = 0, middle = 0, last = 0] = [0, 1, 2].map((third) =>
    median(
      samples
        .slice((third * samples.length) / 3, ((third + 1) * samples.length) / 3)
        .map((each) => each[name] ?? 0),
    ),
  );
  if (last > LEVEL * middle) event.faults.push(`${name} has not levelled off.`);
  return [name, ...[first, middle, last].map((value) => value.toFixed(1))];
});
console.log(asText({ head: ['median', 'first third', 'middle', 'last'], rows }));
console.log(
  Object.entries(event.counts)
    .map(([name, count]) => `${name}: ${count}`)
    .join(', '),
);
console.log(`The slowest fetch took ${(event.slowestMs / 1000).toFixed(1)} s.`);
console.log(
  event.faults.length > 0
    ? event.faults.join('\n')
    : 'No wrong byte, no hanging fetch and no uncaught error.',
);
process.exitCode = Number(event.faults.length > 0);
