import { expect, test } from 'vitest';
import { chain } from '../../../core/test-network/index.ts';
import adaptive from '../index.ts';

const KEYS = ['/a', '/b', '/c', '/d', '/e', '/f'];
const MINUTE_MS = 60_000;

function listed(topology, { essential, ...options } = {}) {
  const net = topology.with(adaptive, options);
  net.list(KEYS, { essential });
  return net;
}

/** What `me` holds after a third document has come to a store with room for two. */
function survivors(arrange, options) {
  const settings = { prefetchBytes: 0 };
  const net = listed(chain('gateway', 'me', 'other'), { budgetBytes: 2000, settings, ...options });
  // Least recent use alone would evict the first.
  for (const key of ['/a', '/b']) net.fetch('me', key);
  arrange(net);
  net.advance(1000);
  net.fetch('me', '/c');
  return net.keys('me');
}

test('what a neighbour holds too is evicted first', () => {
  expect(survivors(() => undefined)).toEqual(['/b', '/c']);
  const copyNextDoor = (net) => net.give('other', '/b');
  const terminals = { gateway: { budgetBytes: 0 } };
  expect(survivors(copyNextDoor, { terminals })).toEqual(['/a', '/c']);
});

test('what is used more stays', () => {
  const read = (net) => ['/a', '/a', '/b'].forEach((key) => net.fetch('me', key));
  expect(survivors(read)).toEqual(['/a', '/c']);
});

test('of two that are alike, the expired one goes, and so does the larger', () => {
  const expire = (net) => net.tell('me', { type: 'renewed', key: '/b', ageMs: 0, ttlMs: 10 });
  expect(survivors(expire)).toEqual(['/a', '/c']);

  const net = listed(chain('me'), { budgetBytes: 10_000 });
  net.give('me', '/a');
  net.give('me', '/b', { size: 9000 });
  net.give('me', '/c');
  expect(net.keys('me')).toEqual(['/a', '/c']);
});

test.each([
  ['essential', { essential: ['/a', '/b'] }],
  ['pinned', { isPinned: (key) => key !== '/c' }],
])('nothing evicts what is %s', (_, options) => {
  expect(survivors(() => undefined, options)).toEqual(['/a', '/b']);
});

test('an essential document reaches everyone, for one fetch from the origin', () => {
  const settings = { without: 'prefetch' };
  const net = listed(chain('gateway', 'a', 'b', 'c'), { essential: ['/d'], settings });
  net.advance(10 * MINUTE_MS);
  expect(net.ids.map((id) => net.keys(id))).toEqual(Array(4).fill(['/d']));
  expect(net.origin.fetches).toEqual(['/d']);
});

test('a terminal that will not relay still fetches what is essential, and only for itself', () => {
  const net = listed(chain('me', 'other'), { essential: ['/d'] });
  net.tell('me', { type: 'uplink', up: true, willRelay: false });
  net.advance(10 * MINUTE_MS);
  expect(net.keys('me')).toEqual(['/d']);
  expect(net.fetch('other', '/a')).toBeUndefined();
  expect(net.origin.fetches).toEqual(['/d']);
});

test('an idle crowd comes to hold the whole site, and keeps it when its gateway has gone', () => {
  const net = listed(chain('gateway', 'a', 'b'));
  net.advance(20 * MINUTE_MS);
  expect(net.origin.fetches.toSorted()).toEqual(KEYS);
  net.remove('gateway');
  for (const key of KEYS) expect(net.fetch('b', key)).toBeDefined();
});

test('stores that each hold half of the site hold all of it together, and then rest', () => {
  const net = listed(chain('gateway', 'a', 'b'), { budgetBytes: 3000 });
  net.advance(50 * MINUTE_MS);
  expect(KEYS.filter((key) => net.holders(key).length === 0)).toEqual([]);
  net.clearLog();
  net.advance(10 * MINUTE_MS);
  expect(net.count('reply') + net.origin.fetches.length).toBe(0);
});

test('prefetch keeps to its cap, hour by hour', () => {
  const net = listed(chain('gateway', 'a'), { settings: { prefetchBytes: 2500 } });
  const prefetches = () => net.traces.filter(({ by }) => by === 'gateway').length;
  net.advance(59 * MINUTE_MS);
  expect(prefetches()).toBe(2);
  net.advance(59 * MINUTE_MS);
  expect(prefetches()).toBe(4);
});

test('what an earlier terminal prefetched counts until its hour is over', () => {
  const added = [];
  const prefetchLog = {
    recent: () => [{ ageMs: 40 * MINUTE_MS, bytes: 1000 }],
    add: (bytes) => added.push(bytes),
  };
  const settings = { prefetchBytes: 2500 };
  const net = listed(chain('gateway'), { settings, prefetchLog, essential: KEYS });
  net.advance(19 * MINUTE_MS);
  expect(added).toEqual([1000]);
  net.advance(2 * MINUTE_MS);
  expect(added).toEqual([1000, 1000]);
});

test('nothing is prefetched on a metered uplink, or while the visitor is busy', () => {
  const net = listed(chain('metered', 'gateway'), { essential: ['/d'] });
  net.tell('metered', { type: 'uplink', up: true, isMetered: true });
  net.give('gateway', '/a');
  for (let seconds = 0; seconds < 300; seconds++) {
    net.fetch('gateway', '/a');
    net.advance(1000);
  }
  expect(net.traces).toEqual([]);
});
