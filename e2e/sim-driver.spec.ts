import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from '../src/testing/index.ts';
import { cliPath } from '../src/testing/server.ts';

function start(args: string, info) {
  const temporary = info.outputPath('t');
  const child = spawn(process.execPath, [cliPath(), 'sim', ...args.split(' ')], {
    env: { ...process.env, MARK: temporary },
  });
  const run = {
    child,
    out: '',
    said: '',
    ended: once(child, 'close'),
    mark: `MARK=${temporary}\0`,
  };
  child.stdout.on('data', (text) => (run.out += text));
  child.stderr.on('data', (text) => (run.said += text));
  return run;
}

const meansOf = (json: string) =>
  JSON.parse(json).map(({ varied, metrics }) => ({
    ...varied,
    ...Object.fromEntries(Object.entries(metrics).map(([name, { mean }]) => [name, mean])),
  }));

/** The command lines of the processes that inherited the mark. */
const marked = (mark: string): string[] =>
  readdirSync('/proc').flatMap((pid) => {
    try {
      const isOurs = readFileSync(`/proc/${pid}/environ`, 'latin1').includes(mark);
      return isOurs ? readFileSync(`/proc/${pid}/cmdline`, 'latin1') : [];
    } catch {
      return [];
    }
  });

// eslint-disable-next-line no-empty-pattern -- Playwright reads a test's needs from the pattern.
test('real browsers and the simulator agree on a short walk @long', async ({}, info) => {
  test.slow();
  // A search that is under way when two nodes meet can end either way, so they meet seldom.
  const sizes =
    'nodes=5 duration=35 warmUp=5 interval=1 documents=30 speed=5 range=200 width=500 height=500';
  const run = start(
    `lim-zipf --scheme clir --driver both --json ${sizes.replace(/\S+/g, '--set $&')}`,
    info,
  );
  expect(await run.ended, run.said).toEqual([0, null]);
  const [sim, browser] = meansOf(run.out);
  expect([sim.driver, browser.driver]).toEqual(['sim', 'browser']);
  // Neither everything nor nothing, or agreeing would be easy.
  expect(sim.success).toBeGreaterThan(0.3);
  expect(sim.success).toBeLessThan(0.9);
  expect(browser.remoteHits).toBeGreaterThan(0);
  expect(Math.abs(browser.success - sim.success)).toBeLessThan(0.15);
  expect(Math.abs(browser.hops - sim.hops)).toBeLessThan(0.3);
});

// eslint-disable-next-line no-empty-pattern -- As above.
test('real browsers play a venue, and link again after its outage @long', async ({}, info) => {
  test.skip(process.platform === 'win32', 'It stops processes.');
  test.slow();
  // One page is discarded, and two of the three phones sleep through the outage.
  const sizes =
    'nodes=3 duration=40 outage=0.35 stay=inf online=20 offline=3 interval=0.5 documents=30 cacheSize=10 zipf=0';
  const run = start(`venue-cut --driver both --json ${sizes.replace(/\S+/g, '--set $&')}`, info);
  expect(await run.ended, run.said).toEqual([0, null]);
  const [sim, browser] = meansOf(run.out);
  console.log(`successAfter: ${sim.successAfter} simulated, ${browser.successAfter} on browsers`);
  expect(browser.requests).toBe(sim.requests);
  // A phone by itself holds a third of the site.
  expect(browser.successAfter).toBeGreaterThan(0.5);
  await expect.poll(() => (process.platform === 'linux' ? marked(run.mark) : [])).toEqual([]);
});

// eslint-disable-next-line no-empty-pattern -- As above.
test('Ctrl-C leaves no browser and no server @long', async ({}, info) => {
  test.skip(process.platform !== 'linux', 'It reads /proc.');
  const run = start('lim-zipf --scheme none --driver browser --set nodes=2', info);
  await expect.poll(() => marked(run.mark).join()).toMatch(/\0serve\0/);
  run.child.kill('SIGINT');
  expect(await run.ended, run.said).toEqual([130, null]);
  await expect.poll(() => marked(run.mark)).toEqual([]);
});
