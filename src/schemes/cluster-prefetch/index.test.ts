import { describe, expect, test } from 'vitest';
import { chain, clique, graph, star } from '../../core/test-network/index.ts';
import clusterPrefetch from './index.ts';

const ROUND_MS = 11_000;

describe.each(['links', 'radio'])('over %s', (medium) => {
  function start(topology, settings = {}) {
    const terminals = { gateway: { budgetBytes: 0 } };
    const net = topology.with(clusterPrefetch, { medium, terminals, hopLimit: 8, settings });
    net.advance(6 * ROUND_MS);
    return net;
  }
  const lastHello = (net, id) =>
    net.sent.findLast(({ kind, from }) => kind === 'hello' && from === id).packet.message;
  const heads = (net) => Object.fromEntries(net.ids.map((id) => [id, lastHello(net, id).head]));
  /** Puts a document in a cache, and lets the hellos tell of it. */
  const hold = (net, id, key, facts) => {
    net.give(id, key, facts);
    net.advance(3 * ROUND_MS);
    net.clearLog();
  };
  const prefetches = (net) => net.traces.filter(({ event }) => event === 'prefetch');
  /** A visitor asks, and the document is not kept. */
  const want = (net, id, key, times) => {
    for (let time = 0; time < times; time++) net.tell(id, { type: 'used', key });
  };

  describe('clusters', () => {
    test('the lowest id in range leads, and no two heads are neighbours', () => {
      const net = start(chain('c', 'a', 'b', 'd', 'e'));
      expect(heads(net)).toEqual({ a: 'a', b: 'a', c: 'a', d: 'd', e: 'd' });
    });

    test('a head names a secondary, its agents and its sources; the secondary succeeds it', () => {
      const net = start(clique('a', 'b', 'c', 'd', 'gateway'), { agents: 2 });
      expect(lastHello(net, 'a').roster).toEqual({
        secondary: 'b',
        agents: ['b', 'c'],
        sources: [{ id: 'gateway', address: '@' }],
      });
      net.remove('a');
      net.advance(6 * ROUND_MS);
      expect(heads(net)).toEqual({ b: 'b', c: 'b', d: 'b', gateway: 'b' });
    });

    test("the secondary finds an agent's document from its backup when the head has gone", () => {
      const net = start(graph('a-b-d-a', 'c-a', 'c-x-y-b'), { agents: 2 });
      hold(net, 'c', '/map');
      net.remove('a');
      if (medium === 'links') net.advance(1000);
      expect(net.fetch('d', '/map')).toMatchObject({ from: 'c', via: 'cluster' });
      expect(net.trail('located')).toEqual(['b>d']);
    });
  });

  describe('search', () => {
    test('a neighbour that listed the document is asked first, and no duplicate is kept', () => {
      const net = start(graph('gateway-a-c-b'));
      hold(net, 'b', '/map');
      expect(net.fetch('c', '/map')).toMatchObject({ from: 'b', via: 'neighbour' });
      expect([net.trail('ask'), net.holders('/map')]).toEqual([['c>b'], ['b']]);
    });

    test('then the caching agent, then the source in the cluster', () => {
      const net = start(star('a', 'b', 'c', 'gateway'), { agents: 1 });
      hold(net, 'b', '/map');
      expect(net.fetch('c', '/map')).toMatchObject({ from: 'b', hops: 2, via: 'agent' });
      net.clearLog();
      expect(net.fetch('c', '/other')).toMatchObject({ from: 'gateway', via: 'source' });
      expect(net.trail('ask')).toEqual(['c>a', 'a>b', 'c>a', 'a>gateway']);
    });

    test('then the head, which knows what its members hold', () => {
      const net = start(star('a', 'b', 'c', 'd'), { agents: 1 });
      hold(net, 'd', '/map');
      expect(net.fetch('c', '/map')).toMatchObject({ from: 'd', via: 'cluster' });
      expect(net.count('route-request')).toBe(0);
    });

    test('the head searches other clusters, for the source or for any holder', () => {
      const net = start(chain('b', 'a', 'c', 'd', 'e', 'gateway'));
      hold(net, 'e', '/map');
      expect(net.fetch('b', '/other')).toMatchObject({ from: 'gateway', via: 'other-cluster' });
      expect(net.fetch('b', '/map')).toMatchObject({ from: 'e', hops: 4 });
      net.remove('gateway');
      hold(net, 'e', '/third');
      expect(net.fetch('b', '/third')).toMatchObject({ from: 'e', via: 'other-cluster' });
    });
  });

  describe('prefetching', () => {
    test("an agent fetches what its cluster's CPI makes popular, though no one NPI does", () => {
      const net = start(star('a', 'b', 'c', 'd', 'gateway'), { agents: 1, prefetchThreshold: 0.6 });
      for (const id of ['c', 'd']) {
        for (const key of ['/shared', `/only-${id}`]) want(net, id, key, 1);
      }
      net.advance(3 * ROUND_MS);
      expect(net.keys('b')).toEqual(['/shared']);
    });

    test('a miss makes a host fetch what its NPI favours, and it is made an agent', () => {
      const net = start(star('a', 'b', 'c', 'gateway'), { agents: 1 });
      want(net, 'c', '/favourite', 3);
      net.fetch('c', '/other');
      expect(net.keys('c')).toEqual(['/favourite', '/other']);
      net.advance(3 * ROUND_MS);
      expect(lastHello(net, 'a').roster.agents).toEqual(['c']);
    });

    test('a popular document is fetched again when it expires, and a rare one is not', () => {
      const net = start(chain('gateway', 'a'), { agents: 0 });
      for (const key of ['/popular', '/rare']) net.give('a', key, { ttlMs: 5000 });
      want(net, 'a', '/popular', 9);
      want(net, 'a', '/rare', 1);
      net.advance(6000);
      expect(net.origin.fetches).toEqual(['/popular']);
    });

    test("a host relies on a neighbour's copy until that neighbour leaves", () => {
      const net = start(chain('gateway', 'a', 'b'), { agents: 0 });
      hold(net, 'b', '/map');
      want(net, 'a', '/map', 3);
      expect(prefetches(net)).toEqual([]);
      net.remove('b');
      net.advance(4 * ROUND_MS);
      expect(net.keys('a')).toEqual(['/map']);
    });

    test.each([{ prefetch: false }, { prefetchThreshold: 0 }])(
      'with %o there is none',
      (settings) => {
        const net = start(star('a', 'b', 'c', 'gateway'), settings);
        want(net, 'c', '/favourite', 9);
        net.advance(3 * ROUND_MS);
        expect(net.origin.fetches).toEqual([]);
      },
    );
  });

  describe('consistency', () => {
    test.each([
      ['a static document keeps its TTL', undefined, 3_600_000],
      ['a dynamic one gets λ times its age', 100_000, 20_000],
      ['but at most ρ', 9_000_000, 60_000],
    ])('%s', (_name, unchangedMs, ttlMs) => {
      const net = start(chain('gateway', 'a'), { ttlFactor: 0.2, ttlMax: 60 });
      net.origin.publish('/score', { unchangedMs });
      expect(net.fetch('a', '/score').copy.ttlMs).toBe(ttlMs);
    });

    test('an expiry notice saves the neighbours a request', () => {
      const net = start(chain('gateway', 'a', 'b'));
      hold(net, 'b', '/score', { ttlMs: 3 * ROUND_MS + 100 });
      net.advance(150);
      net.fetch('a', '/score');
      expect(net.trail('ask')).not.toContain('a>b');
    });

    test('an agent refreshes its copy from one that it forwards', () => {
      const net = start(chain('gateway', 'c', 'b', 'a'));
      hold(net, 'b', '/score', { ttlMs: 1000 });
      expect(net.fetch('a', '/score')).toMatchObject({ from: 'gateway' });
      expect(net.entry('b', '/score').ttlMs).toBe(3_600_000);
    });
  });
});
