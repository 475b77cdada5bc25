import { expect, test } from 'vitest';
import { planJobs, runJob, Simulation } from './index.ts';

const jobOf = (scheme, settings, trace = {}) =>
  planJobs({ schemes: [scheme], settings: { nodes: 25, duration: 400, ...settings } }, trace)[0];

/** One node, whose way to the gateway is open for the first half of 1,000 s. */
const halfway = {
  contacts: {
    nodes: 2,
    contacts: [
      { a: 0, b: 1, start: 100, end: 500 },
      { a: 1, b: 0, start: 0, end: 200 },
      { a: 0, b: 1, start: 1000, end: 1000 },
    ],
  },
  set: { warmUp: 0 },
};

function outcomesOf(job) {
  const outcomes = [];
  new Simulation(job, 1, { answered: (outcome) => outcomes.push(outcome) }).runUntil();
  return outcomes;
}

test.each(['radio', 'contended-radio', 'overlay'])(
  'on %s one seed gives one result, however the run is stepped and watched',
  (medium) => {
    const job = jobOf('simple-search', { medium, speed: 10 });
    let sent = 0;
    const watched = new Simulation(structuredClone(job), 7, { sent: () => sent++ });
    while (!watched.isDone) {
      watched.step();
      watched.runUntil(watched.time + 9);
      watched.view();
    }
    const measures = runJob(job, 7);
    expect(watched.measures()).toEqual(measures);
    expect(runJob(job, 8)).not.toEqual(measures);
    expect(measures.remoteHits).toBeGreaterThan(0);
    expect(measures.messagesPerRequest * measures.requests).toBeCloseTo(sent);
    expect(measures.localHits + measures.remoteHits + measures.originShare).toBeCloseTo(1);
  },
);

test('every scheme meets the same movement and the same requests', () => {
  const [first, second] = ['none', 'clir'].map((scheme) => {
    const requests = [];
    const job = jobOf(scheme, { medium: 'contended-radio', mobility: 'community' });
    const run = new Simulation(job, 1, {
      requested: (...what) => requests.push([run.time, ...what]),
    });
    run.runUntil();
    return { requests, places: run.view().map(({ position }) => position) };
  });
  expect(first.requests.length).toBeGreaterThan(300);
  expect(second).toEqual(first);
});

test('a contact trace decides who is in reach', () => {
  const outcomes = outcomesOf(jobOf('none', {}, halfway));
  expect(outcomes.length).toBeGreaterThan(20);
  for (const { startedAt, found } of outcomes) expect(!!found).toBe(startedAt < 500_000);
});

test('a movement trace decides the hops, and the metrics count them', () => {
  const movement = {
    paths: [
      [0, 200, 0],
      [0, 400, 0],
    ],
  };
  const job = jobOf('none', { gatewayPlaces: 'corner', warmUp: 100 }, { movement });
  const measured = outcomesOf(job).filter(({ startedAt }) => startedAt >= 100_000);
  const hops = measured.reduce((sum, { node }) => sum + node + 1, 0) / measured.length;
  expect(runJob(job, 1)).toMatchObject({
    success: 1,
    hops,
    originShare: 1,
    requests: measured.length,
  });
});

test('a thinker asks for the same document again after each timeout', () => {
  const outcomes = outcomesOf(jobOf('none', { arrivals: 'think', retry: true }, halfway));
  const failed = outcomes.filter(({ found }) => !found);
  expect(new Set(failed.map(({ key }) => key)).size).toBe(1);
  expect(failed[10].startedAt - failed[0].startedAt).toBeCloseTo(30_000);
});

test('a long TTL on changing documents serves stale copies, and a short one fewer', () => {
  const stale = (ttl) =>
    runJob(jobOf('local', { documents: 3, updateInterval: 100, ttl }), 1).staleHits;
  expect(stale(400)).toBeGreaterThan(0.3);
  expect(stale(10)).toBeLessThan(0.05);
});

test('a node that has dropped out asks for nothing', () => {
  const isOnline = [];
  const job = jobOf('simple-search', { medium: 'overlay', online: 50, offline: 50 });
  const run = new Simulation(job, 1, {
    requested: (node) => isOnline.push(run.view()[node].isOnline),
  });
  run.runUntil();
  expect(new Set(isOnline)).toEqual(new Set([true]));
});

test('a seed that would be rounded is refused', () => {
  expect(() => runJob(jobOf('none'), 1.5)).toThrow(/seed cannot be 1.5/);
});
