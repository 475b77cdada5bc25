import { join } from 'node:path';
import { withPrivateBuild } from './build.js';
import { installPackages } from './install.js';
import { main, run } from './run.js';

await main(async ([program, ...args]) => {
  await installPackages();
  return withPrivateBuild((folder) => {
    const env = { ...process.env, HOPCACHE_SIM_THREAD: join(folder, 'dist/node/sim-thread.js') };
    return run(process.execPath, ['--import', 'tsx', program, ...args], { env });
  });
});
