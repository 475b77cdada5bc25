import { expect, test } from 'vitest';
import { SCHEME_NAMES } from '../../src/schemes/table.ts';
import { bestSettings } from './best-settings.ts';
import { contestNamed, RADIO_CONTESTS, VENUE } from './contests.ts';
import { compareAll, targetsTable } from './comparison.ts';
import { FIRST_SEED, OURS, ratioOf } from './results.ts';
import { RIVALS, tune, TUNING_SEED } from './tuning.ts';

/** Stands in for the simulator. */
const measuring = (measure) => async (runs) => runs.map(measure);

test('every other scheme is a rival, and has been tuned for every contest', () => {
  expect([...RIVALS, OURS]).toEqual(SCHEME_NAMES);
  for (const contest of [...RADIO_CONTESTS, VENUE]) {
    expect(Object.keys(bestSettings(contest)), contest.name).toEqual(RIVALS);
  }
});

test('tuning keeps each change that helps, and to a seed that is never reported', async () => {
  const measure = ({ job: { settings }, seed }) => {
    expect(seed).toBe(TUNING_SEED);
    return { success: Number(settings.gamma === 2) + Number(settings.eviction === 'lfu') };
  };
  const best = await tune(contestNamed('arathi'), measuring(measure));
  expect(best['simple-search']).toEqual({ gamma: 2, eviction: 'lfu' });
  expect(TUNING_SEED).toBeLessThan(FIRST_SEED);
});

test('the bar is the best rival, and for traffic the leaner CLIR; a miss is shown', async () => {
  const measure = ({ job: { scheme, settings } }) => ({
    success: { adaptive: 0.9, dpip: 0.95 }[scheme] ?? 0.5,
    delayMs: 1,
    messagesPerRequest: 1,
    bytesPerNode: scheme === OURS ? 100 : settings.eviction === 'lru' ? 200 : 300,
  });
  const comparison = await compareAll(contestNamed('clir'), 1, measuring(measure));
  const [success, , bytes] = targetsTable([comparison]).rows.map((row) => row.slice(3));
  expect(success).toEqual(['0.950, dpip', '0.947×', 'at least 1×, **missed**']);
  expect(bytes).toEqual(['200, clir, as published', '0.500×', 'at most 1×, met']);
});

test('a ratio is paired by seed, so what the seeds share adds nothing to its interval', () => {
  expect(ratioOf([2, 20, 200], [1, 10, 100])).toEqual({ mean: 2, ci95: 0 });
  expect(ratioOf([2, 20, 200], [100, 10, 1]).ci95).toBeGreaterThan(2);
});
