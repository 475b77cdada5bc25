import { build, CLI } from './build.js';
import { installPackages } from './install.js';
import { main, run } from './run.js';

await main(async (args) => {
  await installPackages();
  await build();
  return run(process.execPath, [CLI, 'demo', ...args]);
});
