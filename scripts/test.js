import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { runPlaywright } from './browsers.js';
import { installPackages } from './install.js';
import { Failure, main, npm, root, run } from './run.js';

const runVitest = (args) =>
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args]);

/** They are large, and only their own tests need them. */
async function installGenerators() {
  const cwd = join(root, 'e2e/frameworks/generators');
  if (existsSync(join(cwd, 'node_modules/.package-lock.json'))) return;
  if ((await npm(['ci', '--include=dev', '--no-audit', '--no-fund'], { cwd })) !== 0)
    throw new Failure('The site generators did not install. Mend what npm reports, and try again.');
}

await main(async ([suite, ...args]) => {
  await installPackages();
  if (suite === 'unit') return runVitest(args);
  const withReleases = args.length === 0 || args.some((word) => word.includes('releases'));
  if (suite === 'e2e') return runPlaywright(args, { withReleases });
  if (suite === 'long') return runPlaywright(['--grep', '@long', ...args], { withReleases: true });
  if (suite === 'frameworks') {
    await installGenerators();
    return runPlaywright(['e2e/frameworks', ...args], { withFrameworks: true });
  }
  if (suite === undefined)
    return (await runVitest([])) || runPlaywright(['--grep-invert', '@long']);
  throw new Failure('To pass arguments, use `npm run test:unit --` or `npm run test:e2e --`.', 2);
});
