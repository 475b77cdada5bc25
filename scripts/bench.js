import { join } from 'node:path';
import { runWithBrowsers } from './browsers.js';
import { installPackages, isInstalled } from './install.js';
import { Failure, main, npm, progress, root } from './run.js';

/** Its install scripts build native code, which its browser build does not use. */
async function installWebTorrent() {
  const cwd = join(root, 'bench/webtorrent');
  if (isInstalled(cwd)) return;
  progress('installing WebTorrent');
  const status = await npm(['ci', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd });
  if (status !== 0)
    throw new Failure('`npm ci` failed in bench/webtorrent. Mend it, and try again.');
}

await main(async (args) => {
  await installPackages();
  await installWebTorrent();
  return runWithBrowsers(['--import', 'tsx', 'bench/main.ts', ...args]);
});
