import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CLI, withPrivateBuild } from './build.js';
import { findOrInstallChromium, PLAYWRIGHT } from './chromium.js';
import { findOrInstallFirefox } from './firefox.js';
import { privateNetworkPrefix } from './namespace.js';
import { installReleases } from './releases.js';
import { Failure, npm, root, run } from './run.js';

/** Runs Node with a Chromium, a build, an output folder and a network that are all its own. */
export async function runWithBrowsers(nodeArgs, moreEnv = {}, { withTypes } = {}) {
  const chromium = await findOrInstallChromium();
  const [command, ...args] = [...(await privateNetworkPrefix()), process.execPath, ...nodeArgs];
  return withPrivateBuild(async (folder) => {
    if (withTypes && (await npm(['run', '--silent', 'build:types'], { cwd: folder })) !== 0) {
      throw new Failure('The types did not build. Mend what it reports, and try again.');
    }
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

/**
 * `cli` is an installed command to test, in place of this work tree's. `withReleases` prepares for
 * the tests of past releases, which are skipped without it.
 */
export async function runPlaywright(args, { cli, withReleases, withFrameworks } = {}) {
  const env = {
    HOPCACHE_FIREFOX: await findOrInstallFirefox(),
    ...(withFrameworks && { HOPCACHE_FRAMEWORKS: '1' }),
    ...(cli && { HOPCACHE_CLI: cli }),
    ...(withReleases && { HOPCACHE_RELEASES: await installReleases() }),
  };
  return runWithBrowsers([PLAYWRIGHT, 'test', ...args], env, { withTypes: withReleases });
}
