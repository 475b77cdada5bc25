import { describe, expect, test } from 'vitest';
import { chain, graph, MEDIA, SERVER } from '../../core/test-network/index.ts';
import clir from './index.ts';

/** Figure 1a of the paper. Its DS is our gateway. */
const FIGURE_1 = graph('gateway-1-2-3-6', '2-4-5-6');
const ROUTES_EXPIRE_MS = 11_000;

const redirects = (net) =>
  net.traces.filter(({ event }) => event === 'redirect').map(({ by }) => by);

describe.each(MEDIA)('over %s', (medium) => {
  const start = (topology, settings = {}, options = {}) =>
    topology.with(clir, { medium, hopLimit: 10, settings, ...SERVER, ...options });

  /** Gives terminals a live route to the gateway, so that their requests need no discovery. */
  function findRoutes(net, ...ids) {
    for (const id of ids) {
      net.act(id, (node) => node.routing.discover('@', () => {}));
      net.settle();
    }
    net.clearLog();
  }

  test('§3.1: a full cache drops the document least recently used', () => {
    const net = start(chain('gateway', 'a'), {}, { budgetBytes: 2000 });
    for (const key of ['/a', '/b', '/a', '/c']) {
      net.fetch('a', key);
      net.advance(1000);
    }
    expect(net.keys('a')).toEqual(['/a', '/c']);
  });

  test.each([
    [true, { from: '2', hops: 1, via: 'interception' }],
    [false, { from: 'gateway', hops: 3 }],
  ])('§3.2: node 2 holds A, and 3 asks; interception %s', (interception, answer) => {
    const net = start(FIGURE_1, { interception });
    net.fetch('2', '/A');
    findRoutes(net, '3');
    expect(net.fetch('3', '/A')).toMatchObject(answer);
  });

  describe('§3.3, Figure 1b: node 2 holds A, and the gateway is out of reach', () => {
    function figure1b(settings) {
      const net = start(FIGURE_1, settings);
      net.fetch('2', '/A');
      net.cut('gateway', '1');
      net.advance(ROUTES_EXPIRE_MS);
      net.clearLog();
      return net;
    }

    test("2 answers 4's route request, and 4 then asks it for the document", () => {
      const net = figure1b();
      expect(net.fetch('4', '/A')).toMatchObject({ from: '2', hops: 1, via: 'discovery' });
      expect(net.trail('route-reply')[0]).toBe('2>4');
      expect(net.trail('holder-get')).toEqual(['4>2']);
    });

    test('without the request in route discovery, 4 gets nothing', () => {
      expect(figure1b({ crossLayer: false }).fetch('4', '/A')).toBeUndefined();
    });
  });

  describe('§3.4: node 3 has fetched B, and 4 asks for it', () => {
    function afterB(settings, options) {
      const net = start(FIGURE_1, settings, options);
      net.fetch('3', '/B');
      findRoutes(net, '4', '5');
      return net;
    }

    test('2 redirects the request to 3, which is nearer than the gateway', () => {
      const net = afterB();
      expect(net.fetch('4', '/B')).toMatchObject({ from: '3', hops: 2, via: 'redirection' });
      expect(redirects(net)).toEqual(['2']);
      expect(net.origin.fetches).toEqual([]);
    });

    test('with no redirection cache, the gateway answers', () => {
      expect(afterB({ hints: 0 }).fetch('4', '/B')).toMatchObject({ from: 'gateway', hops: 3 });
    });

    test("a hint serves the terminal's own requests too", () => {
      expect(afterB().fetch('2', '/B')).toMatchObject({ from: '3', via: 'redirection' });
    });

    test('condition 3: node 1 is nearer to the gateway than to 3, and does not redirect', () => {
      expect(afterB().fetch('1', '/B')).toMatchObject({ from: 'gateway' });
    });

    test('if 3 has dropped it, its error makes 2 send the request on to the gateway', () => {
      const net = afterB();
      net.act('3', (node) => node.cache.discard('/B'));
      expect(net.fetch('4', '/B')).toMatchObject({ from: 'gateway', hops: 3 });
      expect(net.trail('redirection-error')).toEqual(['3>2']);
      expect(net.trail('final-get')).toEqual(['2>1', '1>gateway']);
    });

    test.each([
      [true, 1],
      [false, 2],
    ])('with errors %s, a wrong hint is followed %i times', (redirectionErrors, times) => {
      const net = afterB({ redirectionErrors });
      net.act('3', (node) => node.cache.discard('/B'));
      // No reply passes to put the hint right.
      net.origin.state = 'down';
      for (const id of ['4', '4']) net.fetch(id, '/B');
      expect(redirects(net)).toHaveLength(times);
    });

    test('if 3 has left, the gateway still answers', () => {
      const net = afterB();
      net.remove('3');
      expect(net.fetch('4', '/B')).toMatchObject({ from: 'gateway' });
    });
  });

  test('§3.4: a forwarder remembers a terminal that replied, as well as the one that asked', () => {
    const net = start(graph('gateway-x-y-forwarder-me', 'holder-forwarder-z-asker'));
    net.give('holder', '/map');
    net.fetch('asker', '/map');
    findRoutes(net, 'me');
    expect(net.fetch('me', '/map')).toMatchObject({ from: 'holder', via: 'redirection' });
  });

  test('condition 1: a request that was redirected in vain is not redirected again', () => {
    const net = start(graph('gateway-x-y-z-near-me', 'z-second', 'near-first'), { middleHops: 0 });
    net.fetch('first', '/map');
    net.act('first', (node) => node.cache.discard('/map'));
    const query = { id: 1, key: '/map', want: 'fresh' };
    net.act('second', (node) => node.routing.send('@', { kind: 'final-get', query }));
    net.advance(1000);
    findRoutes(net, 'me');
    expect(net.fetch('me', '/map')).toMatchObject({ from: 'gateway' });
    expect(redirects(net)).toEqual(['near']);
  });

  test("condition 2: 4 and 5 saw 6's request for C but not the reply, and do not redirect", () => {
    const net = start(FIGURE_1);
    const query = { id: 1, key: '/C', want: 'fresh' };
    net.lose((sent) => sent.kind === 'reply' && sent.packet.message.query.id === query.id);
    net.act('6', (node) =>
      node.transport.sendAlong(['5', '4', '2', '1', 'gateway'], { kind: 'get', query }),
    );
    net.advance(1000);
    net.give('6', '/C');
    findRoutes(net, '5');
    expect(net.fetch('5', '/C')).toMatchObject({ from: 'gateway' });
    expect(redirects(net)).toEqual([]);
  });

  test.each([
    ['the TTL', {}, 4000, []],
    ['the mean time that a document stays at the forwarder', {}, 60_000, []],
    ['neither', { residenceTime: false }, 60_000, ['2']],
  ])('§3.4: a hint lapses after %s', (cause, settings, ttlMs, redirectors) => {
    const net = start(FIGURE_1, settings, { budgetBytes: 1000 });
    net.origin.publish('/B', { ttlMs });
    net.give('2', '/first');
    net.advance(3000);
    if (cause !== 'the TTL') net.give('2', '/second');
    net.fetch('3', '/B');
    net.advance(5000);
    findRoutes(net, '4');
    net.fetch('4', '/B');
    expect(redirects(net)).toEqual(redirectors);
  });

  describe('§3.5', () => {
    const LINE = chain('gateway', 'a', 'b', 'c', 'd', 'e', 'f');

    test.each([
      ['c', {}, ['c']],
      ['d', {}, ['b', 'd']],
      ['f', {}, ['c', 'f']],
      ['f', { middleHops: 0 }, ['f']],
    ])('a reply to %s with %o leaves copies at %o', (id, settings, holders) => {
      const net = start(LINE, settings);
      net.fetch(id, '/map');
      expect(net.holders('/map')).toEqual(holders);
    });

    test('a forwarder between the gateway and the middle redirects to the middle', () => {
      const net = start(graph('gateway-a-b-c-d-e-f-g-h'));
      net.fetch('h', '/map');
      expect(net.fetch('c', '/map')).toMatchObject({ from: 'd', via: 'redirection' });
    });
  });

  describe('where gateways are browsers', () => {
    test('a search for a cached copy goes past gateways that lack it', () => {
      const net = start(chain('gateway1', 'gateway2', 'gateway3'));
      net.give('gateway3', '/map');
      expect(net.fetch('gateway1', '/map', 'cached')).toMatchObject({ from: 'gateway3', hops: 2 });
    });

    test('when the gateway cannot fetch, a holder off the route is found', () => {
      const net = start(chain('gateway', 'me', 'a', 'holder'));
      net.give('holder', '/map');
      net.origin.state = 'down';
      expect(net.fetch('me', '/map')).toMatchObject({ from: 'holder', via: 'discovery' });
    });

    test('with no gateway, an expired copy is found for one who will take it', () => {
      const net = start(chain('me', 'a', 'holder'));
      net.give('holder', '/map', { ttlMs: 0 });
      expect(net.fetch('me', '/map')).toBeUndefined();
      expect(net.fetch('me', '/map', 'stale')).toMatchObject({ from: 'holder' });
    });
  });
});
