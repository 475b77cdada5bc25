import { describe, expect, test } from 'vitest';
import { chain, graph, MEDIA, SERVER } from '../../core/test-network/index.ts';
import coop from './index.ts';

describe.each(MEDIA)('over %s', (medium) => {
  const start = (topology, options = {}) => topology.with(coop, { medium, ...SERVER, ...options });
  const FAR = graph('gateway-a-b-c-me-other');

  test('a flood finds a holder off the route', () => {
    const net = start(FAR);
    net.give('other', '/map');
    expect(net.fetch('me', '/map')).toMatchObject({ from: 'other', hops: 1 });
  });

  test('when the flood has failed, the gateway is asked', () => {
    const net = start(FAR);
    expect(net.fetch('me', '/map')).toMatchObject({ from: 'gateway', hops: 4 });
    expect(net.sent.findLast(({ kind }) => kind === 'get').at).toBeGreaterThan(1500);
  });

  test('a forwarder beyond the flood intercepts that request', () => {
    const net = start(FAR, { settings: { floodHops: 1 } });
    net.give('a', '/map');
    expect(net.fetch('me', '/map')).toMatchObject({ from: 'a', via: 'interception' });
  });

  test('a flood goes no further than the gateway is', () => {
    const net = start(chain('gateway', 'me', 'a', 'b'));
    net.fetch('me', '/first');
    net.clearLog();
    net.fetch('me', '/map');
    expect(net.count((sent) => sent.kind === 'request' && sent.from !== 'me')).toBe(0);
  });

  describe('a terminal that heard a request', () => {
    function afterRequest(options) {
      const net = start(FAR, options);
      net.origin.publish('/map', { ttlMs: 60_000 });
      net.fetch('other', '/map');
      net.clearLog();
      return net;
    }

    test('asks that requester, with no flood', () => {
      const net = afterRequest();
      expect(net.fetch('me', '/map')).toMatchObject({ from: 'other', via: 'redirection' });
      expect(net.count('request')).toBe(0);
    });

    test('floods if the requester no longer has it', () => {
      const net = afterRequest();
      net.act('other', (node) => node.cache.discard('/map'));
      net.give('c', '/map');
      expect(net.fetch('me', '/map')).toMatchObject({ from: 'c' });
    });

    test('forgets it after the mean TTL', () => {
      const net = afterRequest();
      net.advance(60_000);
      net.fetch('me', '/map');
      expect(net.count('redirected')).toBe(0);
    });

    test('forgets it when the table is full', () => {
      const net = afterRequest({ settings: { hints: 1 } });
      net.fetch('other', '/later');
      net.fetch('me', '/map');
      expect(net.count('redirected')).toBe(0);
    });
  });

  test.each([
    ['goes before an older primary one', false, ['/new', '/primary']],
    ['becomes primary when the neighbour leaves', true, ['/borrowed', '/new']],
  ])('a secondary copy %s', (_, leaves, kept) => {
    const net = start(chain('gateway', 'a', 'me', 'lender'), { budgetBytes: 2000 });
    net.advance(10_000);
    net.fetch('me', '/primary');
    net.give('lender', '/borrowed');
    net.fetch('me', '/borrowed');
    if (leaves) net.remove('lender');
    net.advance(30_000);
    net.fetch('me', '/new');
    expect(net.keys('me')).toEqual(kept);
  });

  test('hellos are sent only where no link tells who is near', () => {
    const net = start(chain('a', 'b'));
    net.advance(30_000);
    expect(net.count('hello')).toBe(medium === 'radio' ? 6 : 0);
  });
});
