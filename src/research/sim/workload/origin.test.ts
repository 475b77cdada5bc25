import { expect, test } from 'vitest';
import { streamsOf } from '../chance.ts';
import { SIM_DEFAULTS } from '../settings.ts';
import { Origin } from './origin.ts';
import { zipfRanks } from './popularity.ts';

const origin = (settings) => new Origin({ ...SIM_DEFAULTS, ...settings }, streamsOf(1));
const copies = (site, now) => Array.from({ length: 4000 }, (_, rank) => site.copy(`/${rank}`, now));
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

test('Zipf gives each rank its share', () => {
  const counts = [0, 0, 0];
  const rank = zipfRanks(3, 1);
  for (let step = 0; step < 11; step++) counts[rank((step + 0.5) / 11)]++;
  expect(counts).toEqual([6, 3, 2]);
});

test.each([
  ['fixed', 100],
  ['uniform', 50],
  ['exponential', 100],
])('a %s TTL of 100 s averages %d s', (ttlSpread, seconds) => {
  const ttls = copies(origin({ ttl: 100, ttlSpread }), 0).map(({ ttlMs }) => ttlMs / 1000);
  expect(mean(ttls) / seconds).toBeCloseTo(1, 1);
});

test('dynamic documents change at their rate, however often they are read', () => {
  const settings = { updateInterval: 10, dynamicShare: 0.25 };
  const often = origin(settings);
  copies(often, 40_000);
  const late = copies(origin(settings), 100_000);
  expect(copies(often, 100_000)).toEqual(late);
  const dynamic = late.filter(({ unchangedMs }) => unchangedMs !== undefined);
  expect(dynamic.length / 4000).toBeCloseTo(0.25, 1);
  expect(mean(dynamic.map(({ version }) => version - 1))).toBeCloseTo(10, 0);
});
