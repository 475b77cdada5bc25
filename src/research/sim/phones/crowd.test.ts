import { expect, test, vi } from 'vitest';
import { planJobs, runJob, Simulation } from '../index.ts';

// These runs take a second of processor time, and far longer on a busy machine.
vi.setConfig({ testTimeout: 60_000 });

const SMALL = { nodes: 30, documents: 60, cacheSize: 15, essentials: 2, doors: 60, duration: 1200 };
const jobOf = (scheme, set = {}, scenario = 'venue') =>
  planJobs(scenario, { schemes: [scheme], set: { ...SMALL, ...set } })[0];

test('under one seed, every scheme meets the same requests, and a second run is the same', () => {
  const play = (scheme) => {
    const requests = [];
    const requested = (node, key) => requests.push(`${run.time} ${node} ${key}`);
    const run = new Simulation(jobOf(scheme, { duration: 200 }), 1, { requested });
    run.runUntil();
    return { requests, measures: run.measures() };
  };
  const adaptive = play('adaptive');
  expect(adaptive.requests.length).toBeGreaterThan(50);
  expect(play('simple-search').requests).toEqual(adaptive.requests);
  expect(play('adaptive')).toEqual(adaptive);
});

test('with no cache, the origin sends every byte, and nothing succeeds once it has gone', () => {
  const measures = runJob(jobOf('none', { duration: 400 }), 1);
  expect(measures).toMatchObject({ successAfter: 0, failuresAfter: 1, storeFill: 0 });
  expect(measures.successBefore).toBeGreaterThan(0.95);
  expect(measures.originBytes).toBeCloseTo(1, 1);
});

test('adaptive holds more of the site than flooding does, and fails less than half as often', () => {
  const [ours, flooding] = ['adaptive', 'simple-search'].map((scheme) => runJob(jobOf(scheme), 1));
  expect(ours.siteHeld).toBeGreaterThan(flooding.siteHeld);
  expect(ours.essentialsHeld).toBeGreaterThan(0.9);
  expect(ours.failuresAfter).toBeLessThan(flooding.failuresAfter / 2);
});

test('a correction reaches the stores, so that hardly any answer is a replaced version', () => {
  const set = { dynamicShare: 1, updateInterval: 1200, outage: 'inf', duration: 600 };
  expect(runJob(jobOf('simple-search', set), 1).staleHits).toBeLessThan(0.02);
});

test('with no signalling, phones that had linked carry on, and newcomers need a seed', () => {
  const set = { stay: 1200, online: 100, offline: 100, interval: 10, duration: 600 };
  const [cut, box] = [0, 1].map((seedPeers) =>
    runJob(jobOf('adaptive', { ...set, seedPeers }, 'venue-cut'), 1),
  );
  expect(cut.successLinked).toBeGreaterThan(0.7);
  expect(cut.successAfter).toBeLessThan(cut.successLinked - 0.05);
  expect(cut.announcementsSeen).toBeLessThan(cut.announcementsSeenLinked);
  expect(box.successAfter).toBeGreaterThan(0.98);
  expect(box.announcementsSeen).toBeGreaterThan(0.98);
});

test('a phone that has had time to precache the site needs nobody', () => {
  const set = { online: 'inf', stay: 'inf', duration: 600 };
  const measures = runJob(jobOf('workbox', set, 'venue-cut'), 1);
  expect(measures).toMatchObject({ successAfter: 1, bytesPerHour: 0 });
});

test("a phone's setting is refused in a scenario with none", () => {
  expect(() => planJobs('clir', { set: { outage: 0.5 } })).toThrow(
    'outage applies only with phones=true',
  );
});
