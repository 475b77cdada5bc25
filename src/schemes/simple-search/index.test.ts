import { describe, expect, test } from 'vitest';
import { chain, graph, MEDIA, star } from '../../core/test-network/index.ts';
import simpleSearch from './index.ts';

describe.each(MEDIA)('over %s', (medium) => {
  const start = (topology, options = {}) => topology.with(simpleSearch, { medium, ...options });

  describe('the search (Lim et al. 2006, §3.2)', () => {
    test('a request floods out; ack, confirm and reply keep to the path that it recorded', () => {
      const net = start(graph('gateway-a-b-c', 'b-bystander'));
      expect(net.fetch('c', '/map')).toMatchObject({ source: 'gateway', from: 'gateway', hops: 3 });
      expect(Object.keys(net.counts())).toEqual(['request', 'ack', 'confirm', 'reply']);
      expect(net.trail('ack')).toEqual(['gateway>a', 'a>b', 'b>c']);
      expect(net.trail('confirm')).toEqual(['c>b', 'b>a', 'a>gateway']);
      expect(net.trail('reply')).toEqual(net.trail('ack'));
      expect(net.holders('/map')).toEqual(['c', 'gateway']);
    });

    test('a terminal that holds the document asks nobody', () => {
      const net = start(chain('gateway', 'a'));
      net.give('a', '/map');
      expect(net.fetch('a', '/map')).toMatchObject({ source: 'local', hops: 0, tookMs: 0 });
      expect(net.sent).toEqual([]);
    });

    test('a forwarder that holds the document answers, and the request goes no further', () => {
      const net = start(chain('gateway', 'a', 'b', 'c'));
      net.give('b', '/map');
      expect(net.fetch('c', '/map')).toMatchObject({ source: 'peer', from: 'b', hops: 1 });
      expect(net.counts()).toEqual({ request: 1, ack: 1, confirm: 1, reply: 1 });
    });

    test('the first ack wins, even from further away, and only one holder sends the bytes', () => {
      const net = start(graph('far-forwarder-me', 'near'));
      net.link('me', 'near', 45);
      for (const id of ['far', 'near']) net.give(id, '/map');
      expect(net.fetch('me', '/map')).toMatchObject({ from: 'far', hops: 2 });
      expect(net.trail('ack')).toContain('near>me');
      expect(net.trail('reply')).toEqual(['far>forwarder', 'forwarder>me']);
    });

    test('each terminal passes a request on once, however many ways it arrives', () => {
      const net = start(graph('me-a-c-d', 'me-b-c', 'a-b'));
      expect(net.fetch('me', '/map')).toBeUndefined();
      expect(net.count((sent) => sent.from === 'c' && (sent.to ?? 'd') === 'd')).toBe(1);
    });

    test('a request reaches as far as the hop limit, and no further', () => {
      const net = start(chain('gateway', 'a', 'b', 'c', 'd'), { hopLimit: 3 });
      expect(net.fetch('d', '/map')).toBeUndefined();
      expect(net.counts()).toEqual({ request: 3 });
      expect(net.fetch('c', '/map')).toMatchObject({ hops: 3 });
    });

    test('with no ack, a search fails after one round trip to the hop limit', () => {
      const net = start(chain('a', 'b'), { hopLimit: 4, hopMs: 50 });
      const request = net.request('a', '/map');
      expect(net.finish(request)).toBeUndefined();
      expect(request).toMatchObject({ tookMs: 400, promised: false });
    });

    test('requests for one document share a search, and each hears of the ack', () => {
      const net = start(chain('gateway', 'a'));
      const early = net.request('a', '/map');
      net.until(() => early.promised);
      const late = net.request('a', '/map');
      expect(late.promised).toBe(true);
      expect(net.finish(late)).toMatchObject({ from: 'gateway' });
      expect(early.found).toEqual(late.found);
      expect(net.counts()).toEqual({ request: 1, ack: 1, confirm: 1, reply: 1 });
    });

    test('a request for a cached copy passes a gateway by', () => {
      const net = start(chain('holder', 'gateway', 'me'));
      net.give('holder', '/map');
      expect(net.fetch('me', '/map', 'cached')).toMatchObject({ from: 'holder', hops: 2 });
      expect(net.origin.fetches).toEqual([]);
    });

    test('a flooded confirm does not make every holder send the document', () => {
      const net = start(star('me', 'a', 'b'));
      for (const id of ['a', 'b']) net.give(id, '/map');
      const query = { id: 1, key: '/map', want: 'fresh' };
      net.act('me', (node) => node.transport.flood({ kind: 'confirm', query }));
      net.settle();
      expect(net.count('reply')).toBe(0);
    });
  });

  describe('with a live route to a gateway (González-Cañete et al. 2012, §2)', () => {
    function afterOneFetch(directHops) {
      const net = start(chain('gateway', 'a', 'me', 'holder'), { settings: { directHops } });
      net.fetch('me', '/first');
      net.give('holder', '/map');
      return net;
    }

    test.each([
      [2, 'gateway'],
      [1, 'holder'],
    ])('of 2 hops, and directHops %d, the answer comes from the %s', (directHops, from) => {
      expect(afterOneFetch(directHops).fetch('me', '/map')).toMatchObject({ from });
    });

    test('a gateway that cannot deliver leaves the search to the flood', () => {
      const net = afterOneFetch(2);
      net.origin.state = 'down';
      expect(net.fetch('me', '/map')).toMatchObject({ from: 'holder' });
    });
  });

  describe('when the first holder does not deliver', () => {
    function twoHolders() {
      const net = start(graph('first-a-me-b-c-second'));
      for (const id of ['first', 'second']) net.give(id, '/map');
      const request = net.request('me', '/map');
      net.until(() => request.promised);
      return { net, request };
    }

    test.each([
      ['has dropped the document', (net) => net.act('first', (node) => node.cache.discard('/map'))],
      ['has left', (net) => net.remove('first')],
    ])('because it %s, the next is asked at once', (_, mishap) => {
      const { net, request } = twoHolders();
      mishap(net);
      expect(net.finish(request)).toMatchObject({ from: 'second', hops: 3 });
      expect(request.tookMs).toBeLessThan(200);
    });

    test('and says nothing, the next is asked after half the timeout', () => {
      const { net, request } = twoHolders();
      net.lose((sent) => sent.from === 'first');
      expect(net.finish(request)).toMatchObject({ from: 'second', tookMs: 40 + 5000 + 60 });
    });

    test('its late refusal does not end the wait for the next', () => {
      const { net, request } = twoHolders();
      net.act('first', (node) => node.cache.discard('/map'));
      net.delay((sent) => sent.from === 'first', 5000);
      expect(net.finish(request)).toMatchObject({ from: 'second' });
    });

    test('and the next refuses too, the search fails well before the timeout', () => {
      const { net, request } = twoHolders();
      for (const id of ['first', 'second']) net.act(id, (node) => node.cache.discard('/map'));
      expect(net.finish(request)).toBeUndefined();
      expect(request.tookMs).toBe(500);
    });

    test('because its origin is down, a cache further away is asked', () => {
      const net = start(chain('gateway', 'me', 'a', 'holder'));
      net.give('holder', '/map');
      net.origin.state = 'down';
      expect(net.fetch('me', '/map')).toMatchObject({ from: 'holder' });
      expect(net.trail('miss')).toEqual(['gateway>me']);
    });

    test('but is only slow, and there is no other, it has the whole timeout', () => {
      const net = start(chain('holder', 'me'));
      net.give('holder', '/video');
      net.delay('reply', 9000);
      expect(net.fetch('me', '/video')).toMatchObject({ from: 'holder' });
    });
  });

  describe('admission (§4.2)', () => {
    test.each([
      ['a', false],
      ['b', false],
      ['c', true],
      ['d', true],
    ])('with Γ = 3, %s in the chain gateway, a, b, c, d keeps its copy: %s', (id, isKept) => {
      const net = start(chain('gateway', 'a', 'b', 'c', 'd'), { settings: { gamma: 3 } });
      expect(net.fetch(id, '/map')).toBeDefined();
      expect(net.holders('/map')).toEqual(isKept ? [id] : []);
    });

    test('copies end up Γ hops apart', () => {
      const net = start(chain('gateway', 'a', 'b', 'c', 'd', 'e'), { settings: { gamma: 2 } });
      for (const id of ['a', 'b', 'c', 'd', 'e']) net.fetch(id, '/map');
      expect(net.holders('/map')).toEqual(['b', 'd']);
    });
  });

  describe('δ and the time of its update (§4.3)', () => {
    /** The holder's δ is 3, Γ is 2, and a minute has passed. */
    function afterFetchBy(id) {
      const net = start(chain('holder', 'a', 'b', 'c', 'd'), { settings: { gamma: 2 } });
      net.give('holder', '/map', { distance: 3 });
      net.advance(60_000);
      net.fetch(id, '/map');
      return net;
    }

    test('the requester saves the hops and the time of the reply', () => {
      expect(afterFetchBy('d').entry('d', '/map')).toMatchObject({
        distance: 4,
        distanceAt: 60_160,
      });
    });

    test.each([
      ['nearer than Γ changes neither, though it counts as a use', 'a', 3, 0, 60_030],
      ['at Γ or more, and nearer than δ, changes both', 'b', 2, 60_060, 60_060],
      ['further than δ changes only the time', 'd', 3, 60_120, 60_120],
    ])('at the holder, a confirm from %s', (_, id, distance, distanceAt, usedAt) => {
      expect(afterFetchBy(id).entry('holder', '/map')).toMatchObject({
        distance,
        distanceAt,
        usedAt,
      });
    });

    test('an ack that is not confirmed changes nothing', () => {
      const net = start(chain('near', 'me', 'a', 'far'));
      for (const id of ['near', 'far']) net.give(id, '/map', { distance: 5 });
      const before = net.entry('far', '/map');
      net.fetch('me', '/map');
      expect(net.trail('ack')).toContain('far>a');
      expect(net.entry('far', '/map')).toEqual(before);
    });
  });
});

test('when the link that a document was coming over closes, the next holder is asked at once', () => {
  const net = star('me', 'first', 'second').with(simpleSearch);
  for (const id of ['first', 'second']) net.give(id, '/video');
  net.delay('reply', 1000);
  const request = net.request('me', '/video');
  net.advance(500);
  net.remove('first');
  expect(net.finish(request)).toMatchObject({ from: 'second', tookMs: 500 + 1020 });
});

test('a closed link and the confirm that failed on it count as one refusal', () => {
  const net = star('me', 'first', 'second').with(simpleSearch);
  for (const id of ['first', 'second']) net.give(id, '/video');
  net.delay('reply', 1000);
  const request = net.request('me', '/video');
  net.until(() => request.promised);
  const { packet } = net.sent.find((sent) => sent.kind === 'confirm');
  net.remove('first');
  net.tell('me', { type: 'undelivered', to: 'first', packet });
  expect(net.finish(request)).toMatchObject({ from: 'second' });
});
