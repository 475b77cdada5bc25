import { expect, test } from 'vitest';
import { estimate, planJobs, summarise, trafficOverhead } from './index.ts';

test("the interval is Student's", () => {
  expect(estimate([1, 2, 3, 4, 5])).toEqual({ mean: 3, ci95: expect.closeTo(1.963, 3) });
  const twelve = Array.from({ length: 12 }, (_, index) => (index % 2 ? 1 : -1));
  expect(estimate(twelve).ci95 * Math.sqrt(11)).toBeCloseTo(2.201, 3);
});

test('one seed gives no interval, and a metric with no value is left out', () => {
  const [job] = planJobs('lim-zipf');
  expect(summarise(job, [{ success: 0 }, { success: 0, hops: 2 }]).metrics).toEqual({
    success: { mean: 0, ci95: 0 },
    hops: { mean: 2, ci95: null, seeds: 1 },
  });
});

test('traffic overhead is paired seed by seed', () => {
  const runs = (...bytes) => bytes.map((bytesPerNode) => ({ bytesPerNode }));
  expect(trafficOverhead(runs(150, 300), runs(100, 200))).toEqual({ mean: 0.5, ci95: 0 });
});
