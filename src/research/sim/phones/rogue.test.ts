import { expect, test } from 'vitest';
import { planJobs, runJob } from '../index.ts';
import { MISBEHAVIOURS } from '../settings.ts';

// Large enough that no terminal knows the whole crowd, which is where a false claim does most harm.
const set = {
  nodes: 80,
  documents: 150,
  cacheSize: 20,
  doors: 10,
  online: 'inf',
  stay: 'inf',
  interval: 10,
  duration: 150,
  warmUp: 90,
};
const run = (more) =>
  runJob(planJobs('venue', { schemes: ['adaptive'], set: { ...set, ...more } })[0], 1);
const clean = run({});

test.each(MISBEHAVIOURS)('a fifth of the phones that %s cost the others little', (badKind) => {
  const { success, delay95Ms, requests } = run({ badShare: 0.2, badKind });
  expect(requests).toBeLessThan(0.9 * clean.requests);
  expect(success).toBeGreaterThan(clean.success - 0.05);
  expect(delay95Ms).toBeLessThan(2 * clean.delay95Ms);
});
