import { readFileSync, writeFileSync } from 'node:fs';
import { SettingError, type Settings } from '../../src/research/sim/index.ts';
import type { Contest } from './contests.ts';

/** What tuning found: by contest and published scheme, the changes to the scenario's settings. */
const FILE = new URL('best.json', import.meta.url);

type Best = Record<string, Settings>;

const readAll = (): Record<string, Best> => JSON.parse(readFileSync(FILE, 'utf8'));

export function bestSettings({ name }: Contest): Best {
  const best = readAll()[name];
  if (!best) throw new SettingError(`No scheme has been tuned for ${name}. Add --tune.`);
  return best;
}

export function saveBestSettings({ name }: Contest, best: Best): void {
  writeFileSync(FILE, `${JSON.stringify({ ...readAll(), [name]: best }, null, 2)}\n`);
}
