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
  const sizes =
    'nodes=5 duration=15 warmUp=3 interval=1 documents=30 speed=20 range=200 width=550 height=550';
  const run = start(
    `lim-zipf --scheme clir --driver both --json ${sizes.replace(/\S+/g, '--set $&')}`,
    info,
  );
  expect(await run.ended, run.said).toEqual([0, null]);
  const [sim, browser] = JSON.parse(run.out).map(({ varied, metrics }) => ({
    ...varied,
    ...Object.fromEntries(Object.entries(metrics).map(([name, { mean }]) => [name, mean])),
  }));
  expect([sim.driver, browser.driver]).toEqual(['sim', 'browser']);
  // Neither everything nor nothing, or agreeing would be easy.
  expect(sim.success).toBeGreaterThan(0.3);
  expect(sim.success).toBeLessThan(0.9);
  expect(browser.remoteHits).toBeGreaterThan(0);
  expect(Math.abs(browser.success - sim.success)).toBeLessThan(0.15);
  expect(Math.abs(browser.hops - sim.hops)).toBeLessThan(0.3);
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
