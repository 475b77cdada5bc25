import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CLI, withPrivateBuild } from './build.js';
import { findOrInstallChromium, PLAYWRIGHT } from './chromium.js';
import { findOrInstallFirefox } from './firefox.js';
import { privateNetworkPrefix } from './namespace.js';
import { root, run } from './run.js';

/** Runs Node with a Chromium, a build, an output folder and a network that are all its own. */
export async function runWithBrowsers(nodeArgs, moreEnv = {}) {
  const chromium = await findOrInstallChromium();
  const [command, ...args] = [...(await privateNetworkPrefix()), process.execPath, ...nodeArgs];
  return withPrivateBuild(async (folder) => {
    const output = join(root, 'test-results', basename(folder).replace('hopcache-build', 'run'));
    const env = {
      ...process.env,
      HOPCACHE_CHROMIUM: chromium,
      HOPCACHE_CLI: join(folder, CLI),
      HOPCACHE_OUTPUT: output,
      ...moreEnv,
    };
    const status = await run(command, args, { env });
    if (status === 0) rmSync(output, { recursive: true, force: true });
    return status;
  });
}

/** `cli` is an installed command to test, in place of this work tree's. */
export async function runPlaywright(args, cli) {
  const HOPCACHE_FIREFOX = await findOrInstallFirefox();
  return runWithBrowsers([PLAYWRIGHT, 'test', ...args], {
    HOPCACHE_FIREFOX,
    ...(cli && { HOPCACHE_CLI: cli }),
  });
}
