import { runWithBrowsers } from './browsers.js';
import { installPackages } from './install.js';
import { main } from './run.js';

await main(async (args) => {
  await installPackages();
  return runWithBrowsers(['--import', 'tsx', 'bench/soak/main.ts', ...args]);
});
