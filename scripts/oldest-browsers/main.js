import { join } from 'node:path';
import { build } from '../build.js';
import { Failure, main, root } from '../run.js';
import { faultsInBuild } from './check.js';

await main(async () => {
  await build();
  const faults = faultsInBuild(join(root, 'dist'));
  if (faults.length === 0) return 0;
  console.log(faults.join('\n'));
  throw new Failure(
    'The build needs newer browsers than config/browsers.json lists. Do without each of those, ' +
      'or give it a fallback and name it in scripts/oldest-browsers/done-without.js.',
  );
});
