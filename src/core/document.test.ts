import { describe, expect, test } from 'vitest';
import simpleSearch from '../schemes/simple-search/index.ts';
import { chain } from './test-network/index.ts';

const MINUTE = 60_000;

/** `a` holds a document that is fresh for ten minutes, and no origin is in reach. */
function tenMinutes() {
  const net = chain('a', 'b').with(simpleSearch);
  net.give('a', '/map', { ttlMs: 10 * MINUTE });
  return net;
}

describe('freshness', () => {
  test('a copy is fresh until the instant that its TTL ends', () => {
    const net = tenMinutes();
    net.advance(10 * MINUTE - 1);
    expect(net.fetch('a', '/map')).toMatchObject({ source: 'local' });
    net.advance(1);
    expect(net.fetch('a', '/map')).toBeUndefined();
  });

  test('an expired copy goes only to those who will take a stale one, and stays expired', () => {
    const net = tenMinutes();
    net.advance(11 * MINUTE);
    expect(net.fetch('b', '/map', 'cached')).toBeUndefined();
    expect(net.fetch('b', '/map', 'stale').copy.ageMs).toBeGreaterThan(11 * MINUTE);
    expect(net.fetch('b', '/map')).toBeUndefined();
  });

  test.each([-60, 60])('age travels with a copy to a clock that is %i minutes out', (minutes) => {
    const net = tenMinutes();
    net.stepClock('b', minutes * MINUTE);
    net.advance(6 * MINUTE);
    net.fetch('b', '/map');
    net.advance(3 * MINUTE);
    expect(net.fetch('b', '/map')).toMatchObject({ source: 'local' });
    net.advance(MINUTE);
    expect(net.fetch('b', '/map')).toBeUndefined();
  });

  test('a renewal makes an expired copy fresh, and is saved', () => {
    const net = tenMinutes();
    net.advance(11 * MINUTE);
    net.tell('a', { type: 'renewed', key: '/map', ageMs: MINUTE, ttlMs: 2 * MINUTE });
    net.restart('a');
    expect(net.fetch('a', '/map')).toMatchObject({ copy: { ageMs: MINUTE, ttlMs: 2 * MINUTE } });
  });
});

describe('a clock that is set back', () => {
  test.each([1000, 5 * MINUTE])('by %i ms does not revive an expired copy', (ms) => {
    const net = tenMinutes();
    net.advance(10 * MINUTE);
    net.stepClock('a', -ms);
    expect(net.fetch('a', '/map')).toBeUndefined();
  });

  test('by a second costs no fresh copy', () => {
    const net = tenMinutes();
    net.stepClock('a', -1000);
    expect(net.fetch('a', '/map')).toMatchObject({ source: 'local' });
  });

  test('by an hour expires a copy for good, even once the clock has caught up', () => {
    const net = tenMinutes();
    net.stepClock('a', -60 * MINUTE);
    expect(net.fetch('a', '/map')).toBeUndefined();
    net.advance(61 * MINUTE);
    expect(net.fetch('a', '/map')).toBeUndefined();
    expect(net.fetch('a', '/map', 'stale')).toMatchObject({ source: 'local' });
  });

  test('between two runs does the same', () => {
    const net = chain('a').with(simpleSearch);
    net.stepClock('a', 60 * MINUTE);
    net.give('a', '/map', { ttlMs: 10 * MINUTE });
    net.restart('a');
    net.advance(61 * MINUTE);
    expect(net.fetch('a', '/map')).toBeUndefined();
  });

  test('keeps the order of use', () => {
    const net = chain('a').with(simpleSearch, { budgetBytes: 2000 });
    net.give('a', '/earlier');
    net.stepClock('a', -1000);
    net.advance(10);
    for (const key of ['/later', '/last']) net.give('a', key);
    expect(net.keys('a')).toEqual(['/last', '/later']);
  });

  test('puts off no deadline', () => {
    const net = tenMinutes();
    const request = net.request('b', '/map');
    net.until(() => request.promised);
    net.act('a', (node) => node.cache.discard('/map'));
    net.stepClock('b', -60 * MINUTE);
    net.finish(request);
    expect(request.tookMs).toBeCloseTo(500, 6);
  });
});
