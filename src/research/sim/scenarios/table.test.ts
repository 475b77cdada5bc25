import { expect, test, vi } from 'vitest';
import { planJobs, runJob, summarise } from '../index.ts';

// These runs take seconds of processor time, and far longer on a busy machine.
vi.setConfig({ testTimeout: 60_000 });

const run = (scenario, schemes, set) =>
  planJobs(scenario, { schemes, set }).map((job) => runJob(job, 1));

// With no cache, success is the share of nodes within 5 hops of a gateway. It varies much between
// layouts: 0.146 is the mean of a breadth-first search over 3,000 random ones.
test.each([
  [1, 40, 0.146],
  [16, 5, 0.97],
])(
  'with no cache, %d gateways over %d layouts give a success of %d',
  (gateways, seeds, success) => {
    const [job] = planJobs('lim-uniform', {
      schemes: ['none'],
      set: { gateways, duration: 300, warmUp: 0 },
    });
    const runs = Array.from({ length: seeds }, (_, seed) => runJob(job, seed + 1));
    expect(Math.abs(summarise(job, runs).metrics.success.mean - success)).toBeLessThan(0.04);
  },
);

// Caches need the whole warm-up to fill. The idealised model is a breadth-first search a request.
const brief = { duration: 120_000, warmUp: 100_000 };

test.each([
  ['lim-uniform', 'lru', brief, 0.38, 2.8],
  ['lim-zipf', 'tds-t', brief, 0.53, 1.8],
])('%s with %s and %j agrees with an idealised model', (scenario, scheme, set, success, hops) => {
  const [measures] = run(scenario, [scheme], set);
  expect(Math.abs(measures.success - success)).toBeLessThan(0.04);
  expect(Math.abs(measures.hops - hops)).toBeLessThan(0.3);
});

test('in arathi, most requests reach the corner, even with the fewest nodes', () => {
  const [{ success }] = run('arathi', ['none'], { nodes: 50, duration: 2000 });
  expect(success).toBeGreaterThan(0.8);
});

test('in clir, CLIR beats no cache', () => {
  const [none, cached] = run('clir', ['none', 'clir'], { duration: 1500 });
  expect(cached.success).toBeGreaterThan(none.success);
  for (const cost of ['hops', 'delayMs', 'bytesPerNode'])
    expect(cached[cost]).toBeLessThan(none[cost]);
});

// Its extra successes are the slow ones, and its caches are still cold, so totals would mislead.
test('in denko, ccpf gets more documents than no cache, each for fewer hops and bytes', () => {
  const [none, cached] = run('denko', ['none', 'ccpf'], { duration: 300 });
  const bytesEach = ({ bytesPerNode, servedPerNode }) => bytesPerNode / servedPerNode;
  expect(cached.success).toBeGreaterThan(none.success + 0.05);
  expect(cached.hops).toBeLessThan(none.hops);
  expect(bytesEach(cached)).toBeLessThan(bytesEach(none));
});
