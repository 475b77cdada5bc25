import { expect, test } from 'vitest';
import { CatalogueMachine } from './machine.ts';
import { recordIn, RETIREMENT_MS, takeRelease } from './release.ts';

/** Versions by path. A script is a hashed asset. */
function listing(number, versions, ttlSeconds = 300) {
  const records = Object.entries(versions).map(([path, version]) => ({
    path,
    version,
    ttlSeconds,
  }));
  return {
    number,
    shortestTtlSeconds: ttlSeconds,
    hashedAssets: records.filter(({ path }) => path.endsWith('.js')),
    get: (wanted) => records.find(({ path }) => path === wanted),
  };
}

const versions = { '/map': 'a', '/room': 'a', '/gone': 'a', '/app.js': 'a' };
const copies = Object.entries(versions).map(([key, version]) => ({ key, version }));
const first = takeRelease(undefined, listing(1, versions), 0, 0);

function peer(pollMs?) {
  const machine = new CatalogueMachine(() => 0.5, pollMs);
  machine.handle(0, { type: 'release', release: first, copies: [] });
  const tell = (type, facts = {}, now = 0) => machine.handle(now, { type, ...facts });
  return { machine, tell };
}

test('a newer release deletes what changed or went, retires assets, renews the rest, and spreads', () => {
  const { tell } = peer();
  tell('link', { neighbour: 'a', up: true });
  const release = takeRelease(first, listing(2, { '/map': 'a', '/room': 'b' }), 900, 1000);
  expect(tell('release', { release, copies }, 1000)).toEqual([
    { type: 'renewed', key: '/map', ageMs: 100, ttlMs: 300_000 },
    { type: 'invalid', key: '/room', version: 'a' },
    { type: 'invalid', key: '/gone', version: 'a' },
    { type: 'renewed', key: '/app.js', ageMs: 100, ttlMs: RETIREMENT_MS },
    { type: 'announce', neighbour: 'a', number: 2 },
    { type: 'newer' },
  ]);
  expect(recordIn(release, '/app.js', 1000 + RETIREMENT_MS)).toBeUndefined();
});

test('the same catalogue renews every copy, and is no news to anyone', () => {
  const { tell } = peer();
  tell('link', { neighbour: 'a', up: true });
  const release = takeRelease(first, first.catalogue, 60_000, 60_000);
  expect(tell('release', { release, copies }, 60_000)).toEqual(
    copies.map(({ key }) => ({ type: 'renewed', key, ageMs: 0, ttlMs: 300_000 })),
  );
});

test.each([
  ['an older catalogue', listing(0, versions), 60_000, 60_000, false],
  ['the same one a moment later', first.catalogue, 10_000, 10_000, false],
  ['the same one as it was earlier', first.catalogue, -60_000, 0, false],
  ['the same one a moment later, with short TTLs', listing(1, versions, 4), 1000, 1000, true],
  ['the same one after the clock was set back', first.catalogue, -60_000, -60_000, true],
])('whether %s is taken', (_what, catalogue, vouchedAt, now, isTaken) => {
  expect(takeRelease(first, catalogue, vouchedAt, now) !== undefined).toBe(isTaken);
});

test('neighbours that are ahead are asked one at a time, each twice at most', () => {
  const { tell } = peer();
  const ask = (neighbour) => [{ type: 'ask', neighbour, number: 2 }];
  for (const neighbour of 'ab') tell('link', { neighbour, up: true });
  expect(tell('announced', { neighbour: 'a', number: 2 })).toEqual(ask('a'));
  expect(tell('announced', { neighbour: 'b', number: 2 })).toEqual([]);
  const fail = (neighbour) => tell('answered', { neighbour, isWorthRetrying: true });
  expect([...'abab'].map(fail)).toEqual([ask('b'), ask('a'), ask('b'), []]);
});

test('a slow neighbour is joined by the next, and let off once that has delivered', () => {
  const { tell } = peer();
  for (const neighbour of 'ab') {
    tell('link', { neighbour, up: true });
    tell('announced', { neighbour, number: 2 });
  }
  expect(tell('slow', { neighbour: 'a' })).toMatchObject([{ type: 'ask', neighbour: 'b' }]);
  expect(tell('verified', { number: 2 })).toContainEqual({ type: 'cancel', neighbour: 'a' });
});

test('the origin is asked each minute while it is up, every 5 s while it is down, and on a hint', () => {
  const { machine, tell } = peer();
  const asked = [{ type: 'ask-origin' }];
  expect(tell('uplink', { up: true })).toEqual([{ type: 'uplink', up: true }]);
  expect([tell('uplink', { up: true }), tell('wake', {}, 59_999)]).toEqual([[], []]);
  expect(tell('wake', {}, 60_000)).toEqual(asked);
  expect([1, 2].map((number) => tell('hint', { number }))).toEqual([[], asked]);
  tell('uplink', { up: false }, 70_000);
  expect([machine.hasUplink, machine.wakeAt]).toEqual([false, 75_000]);
});

test('the origin is checked when signalling disagrees with what is known of it', () => {
  const { tell } = peer();
  const checks = (up) => tell('signaling', { up }).length;
  tell('uplink', { up: true });
  expect([true, true, false].map(checks)).toEqual([0, 0, 1]);
  tell('uplink', { up: false });
  expect([false, true].map(checks)).toEqual([0, 1]);
});

test('a peer that may ask often does so within half of the shortest TTL', () => {
  const { machine, tell } = peer({ least: 1000, most: 1e9 });
  tell('uplink', { up: true });
  expect(machine.wakeAt).toBe(150_000);
});
