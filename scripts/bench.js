import { join } from 'node:path';
import { runWithBrowsers } from './browsers.js';
import { installPackages, isInstalled } from './install.js';
import { Failure, main, npm, progress, root } from './run.js';

/** WebTorrent's install scripts build native code, which its browser build does not use. */
async function installApart(folder) {
  const cwd = join(root, folder);
  if (isInstalled(cwd)) return;
  progress(`installing ${folder}`);
  const status = await npm(['ci', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd });
  if (status !== 0) throw new Failure(`\`npm ci\` failed in ${folder}. Mend it, and try again.`);
}

await main(async (args) => {
  await installPackages();
  for (const folder of ['bench/webtorrent', 'bench/cache-tests']) await installApart(folder);
  return runWithBrowsers(['--import', 'tsx', 'bench/main.ts', ...args]);
});
