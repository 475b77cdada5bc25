import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { isBuilt } from './build.js';
import { findChromium } from './chromium.js';
import { findFirefox } from './firefox.js';
import { isInstalled } from './install.js';
import { installReleases } from './releases.js';

let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'hopcache-set-up-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

function write(name, text, seconds = 1) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
  for (const changed of [path, dirname(path)]) utimesSync(changed, seconds, seconds);
  return path;
}

test('packages are installed again only when the lock file asks for something else', () => {
  const lock = (packages) => JSON.stringify({ packages });
  const lit = { 'node_modules/lit': { version: '3.0.0' } };
  const otherSystem = { 'node_modules/fsevents': { version: '2.0.0', optional: true } };
  write('package-lock.json', lock({ '': {}, ...lit, ...otherSystem }), 20);
  expect(isInstalled(folder)).toBe(false);

  write('node_modules/.package-lock.json', lock(lit), 10);
  expect(isInstalled(folder)).toBe(true);

  write('package-lock.json', lock({ 'node_modules/lit': { version: '3.1.0' } }), 20);
  expect(isInstalled(folder)).toBe(false);
});

test('a build is current until a source changes or goes', () => {
  const buildAt = (seconds) => {
    for (const file of ['page/page.js', 'worker/worker.js', 'node/cli.js', 'lab/lab.js']) {
      write(`dist/${file}`, '', seconds);
    }
    write('dist/THIRD-PARTY-NOTICES.md', '', seconds);
  };
  write('sw/main.ts', '', 10);
  expect(isBuilt(folder)).toBe(false);
  buildAt(20);
  expect(isBuilt(folder)).toBe(true);
  const source = write('sw/main.ts', '', 30);
  expect(isBuilt(folder)).toBe(false);
  buildAt(40);
  rmSync(source);
  expect(isBuilt(folder)).toBe(false);
});

test('a release that the history lacks is named, with the cure', async () => {
  await expect(installReleases([{ version: '0.0.1', commit: 'f'.repeat(40) }])).rejects.toThrow(
    /release 0\.0\.1 need commit f{40}.*git fetch --unshallow/,
  );
});

describe.runIf(process.platform === 'linux')('finding a browser', () => {
  const browser = (name, status = 0) => write(name, `#!/bin/sh\nexit ${status}\n`);

  test("the setting comes first, then PATH, then Playwright's own", () => {
    const [chosen, onPath, own] = ['mine', 'bin/chromium', 'own'].map((name) => browser(name));
    const PATH = dirname(onPath);
    expect(findChromium({ HOPCACHE_CHROMIUM: chosen, PATH }, own)).toBe(chosen);
    expect(findChromium({ PATH }, own)).toBe(onPath);
    expect(findChromium({}, own)).toBe(own);
  });

  test('Firefox is found likewise, the extended support release first', () => {
    const [chosen, esr] = ['mine', 'bin/firefox-esr', 'bin/firefox'].map((name) => browser(name));
    const PATH = dirname(esr);
    expect(findFirefox({ HOPCACHE_FIREFOX: chosen, PATH })).toBe(chosen);
    expect(findFirefox({ PATH })).toBe(esr);
    expect(findFirefox({})).toBeUndefined();
  });

  test('a browser that does not run is passed over', () => {
    const PATH = dirname(browser('bin/chromium-browser', 1));
    expect(findChromium({ PATH }, join(folder, 'absent'))).toBeUndefined();
  });

  test('a wrong setting is an error, never a quiet use of another browser', () => {
    expect(() => findChromium({ HOPCACHE_CHROMIUM: '/absent' }, browser('own'))).toThrow(
      'HOPCACHE_CHROMIUM names /absent, which does not run.',
    );
  });
});
