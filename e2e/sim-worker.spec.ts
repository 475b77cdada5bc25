import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';

const cli = process.env.HOPCACHE_CLI ?? 'dist/node/cli.js';

/** Between them, these use both radios, two kinds of movement and every kind of random draw. */
const CALLS = [
  { scenario: 'clir', schemes: ['clir', 'mobeye'], duration: 100 },
  { scenario: 'lim-zipf', schemes: ['simple-search'], duration: 2000 },
];

async function inNode({ scenario, schemes, duration }, threads: number) {
  const flags = `--scheme ${schemes} --set duration=${duration} --seeds 2 --threads ${threads}`;
  const args = [cli, 'sim', scenario, '--json', ...flags.split(' ')];
  return JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
}

/**
 * Engines may round `Math.log` and `Math.cos` differently in the last bit, as Node 20 and Chromium
 * do. That moves an event by far less than a nanosecond. Every count must still be exact.
 */
function withLooseDelays(result) {
  const metrics = { ...result.metrics };
  for (const name of ['delayMs', 'delay95Ms']) {
    const { mean, ci95 } = metrics[name];
    metrics[name] = { mean: expect.closeTo(mean, 6), ci95: expect.closeTo(ci95, 6) };
  }
  return { ...result, metrics };
}

const WORKER = `
  import { planJobs, runJob, summarise } from './sim.js';
  onmessage = ({ data: { scenario, schemes, duration } }) => {
    const jobs = planJobs(scenario, { schemes, set: { duration } });
    postMessage(jobs.map((job) => summarise(job, [1, 2].map((seed) => runJob(job, seed)))));
  };`;

test('a web worker gets the same result as Node, on one thread or three @long', async ({
  serve,
}) => {
  const site = await serve({
    'index.html': html('Simulator', ''),
    'sim.js': readFileSync(join(cli, '../../sim/sim.js'), 'utf8'),
    'run.js': WORKER,
  });
  const { page } = await site.visitor('a');

  for (const call of CALLS) {
    const [alone, pooled] = await Promise.all([inNode(call, 1), inNode(call, 3)]);
    const inBrowser = await page.evaluate((call) => {
      const worker = new Worker('/run.js', { type: 'module' });
      worker.postMessage(call);
      return new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => reject(new Error(message ?? 'The worker did not load.'));
      });
    }, call);
    expect(alone[0].metrics.remoteHits.mean).toBeGreaterThan(0);
    expect(pooled).toEqual(alone);
    expect(inBrowser).toEqual(alone.map(withLooseDelays));
  }
});
