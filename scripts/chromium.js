import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { installDebianPackage } from './install.js';
import { Failure, progress, root, run, succeeds } from './run.js';

export const PLAYWRIGHT = join(root, 'node_modules/@playwright/test/cli.js');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome'];

/** On Linux a file is not enough: a download may lack its libraries, and Ubuntu ships a stub. */
function isBrowser(path) {
  try {
    accessSync(path, constants.X_OK);
  } catch {
    return false;
  }
  return process.platform === 'linux' ? succeeds(path, ['--version']) : statSync(path).isFile();
}

/** The browser that HOPCACHE_CHROMIUM names, else the first on PATH, else Playwright's own. */
export function findChromium({ HOPCACHE_CHROMIUM: chosen, PATH = '' }, playwrightsOwn) {
  const folders = PATH.split(delimiter).filter(Boolean);
  const onPath = (name) => folders.map((folder) => resolve(folder, name));
  if (!chosen) return [...NAMES.flatMap(onPath), playwrightsOwn].find(isBrowser);
  const found = [resolve(chosen), ...onPath(chosen)].find(isBrowser);
  if (found) return found;
  throw new Failure(`HOPCACHE_CHROMIUM names ${chosen}, which does not run. Correct or unset it.`);
}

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
