import { runPlaywright } from './browsers.js';
import { installPackages } from './install.js';
import { Failure, main, run } from './run.js';

const runVitest = (args) =>
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args]);

await main(async ([suite, ...args]) => {
  await installPackages();
  if (suite === 'unit') return runVitest(args);
  const withReleases = args.length === 0 || args.some((word) => word.includes('releases'));
  if (suite === 'e2e') return runPlaywright(args, { withReleases });
  if (suite === 'long') return runPlaywright(['--grep', '@long', ...args], { withReleases: true });
  if (suite === undefined)
    return (await runVitest([])) || runPlaywright(['--grep-invert', '@long']);
  throw new Failure('To pass arguments, use `npm run test:unit --` or `npm run test:e2e --`.', 2);
});
