import { join } from 'node:path';
import { findBrowser } from './find-browser.js';
import { installDebianPackage } from './install.js';
import { Failure, progress, root, run } from './run.js';

export const PLAYWRIGHT = join(root, 'node_modules/@playwright/test/cli.js');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome'];

/** The browser that HOPCACHE_CHROMIUM names, else the first on PATH, else Playwright's own. */
export const findChromium = (env, playwrightsOwn) =>
  findBrowser(env, 'HOPCACHE_CHROMIUM', NAMES, [playwrightsOwn]);

export async function findOrInstallChromium() {
  const { chromium } = await import('@playwright/test');
  const find = () => findChromium(process.env, chromium.executablePath());
  const download = () => {
    progress("no Chromium found; downloading Playwright's");
    return run(process.execPath, [PLAYWRIGHT, 'install', '--no-shell', 'chromium']);
  };
  let found = find();
  for (const install of [download, () => installDebianPackage('chromium')]) {
    if (found) break;
    await install();
    found = find();
  }
  if (found) return found;
  throw new Failure(
    'No Chromium was found, and none could be installed. Install Chromium or Chrome, and put it ' +
      'on PATH or set HOPCACHE_CHROMIUM to its file.',
  );
}
