import { describe, expect, test } from 'vitest';
import { ROUTE_LIFE_MS } from './routes.ts';
import { askGateway } from '../test-network/ask-gateway.ts';
import { chain, graph, MEDIA } from '../test-network/index.ts';

describe.each(MEDIA)('over %s', (medium) => {
  const start = (topology, options = {}) => topology.with(askGateway, { medium, ...options });

  test('a route to the nearest gateway is found once, and then reused', () => {
    const net = start(chain('gateway1', 'a', 'me', 'b', 'c', 'gateway2'));
    expect(net.fetch('me', '/map')).toMatchObject({ from: 'gateway1', hops: 2 });
    net.clearLog();
    net.fetch('me', '/talks');
    expect(net.counts()).toEqual({ get: 2, reply: 2 });
  });

  test('a route lives while it is used, and expires when it is not', () => {
    const net = start(chain('gateway', 'a', 'me'));
    const hops = () => net.act('me', (node) => node.routing.hopsTo('@'));
    for (const key of ['/1', '/2']) {
      net.fetch('me', key);
      net.advance(ROUTE_LIFE_MS - 1);
      expect(hops()).toBe(2);
    }
    net.advance(1);
    expect(hops()).toBeUndefined();
  });

  test('a clock that is set back does not prolong a route', () => {
    const net = start(chain('gateway', 'a', 'me'));
    net.fetch('me', '/map');
    net.stepClock('me', -3_600_000);
    net.advance(ROUTE_LIFE_MS);
    expect(net.act('me', (node) => node.routing.hopsTo('@'))).toBeUndefined();
  });

  test('a terminal with a live route answers for the target', () => {
    const net = start(chain('gateway', 'a', 'b', 'me'));
    net.fetch('b', '/map');
    net.clearLog();
    expect(net.fetch('me', '/talks')).toMatchObject({ hops: 3 });
    expect(net.trail('route-reply')).toEqual(['b>me']);
  });

  test('packets for one target share a discovery', () => {
    const net = start(chain('gateway', 'me'));
    const requests = ['/1', '/2', '/3'].map((key) => net.request('me', key));
    for (const request of requests) expect(net.finish(request)).toBeDefined();
    expect(net.count('route-request')).toBe(1);
  });

  test('a second, wider flood finds a target past five hops, up to the hop limit', () => {
    const net = start(chain('gateway', ...'abcdefgh'), { hopLimit: 7 });
    expect(net.fetch('g', '/map')).toMatchObject({ hops: 7 });
    expect(
      net.count((sent) => sent.kind === 'route-request' && sent.packet.path.length === 1),
    ).toBe(medium === 'radio' ? 2 : 4);
    expect(net.fetch('h', '/talks')).toBeUndefined();
  });

  test('a forwarder repairs a broken route by itself', () => {
    const net = start(graph('gateway-a-b-me', 'a-detour-gateway'));
    net.fetch('me', '/map');
    net.cut('a', 'gateway');
    expect(net.fetch('me', '/talks')).toMatchObject({ hops: 4 });
    expect(net.count('route-error')).toBe(0);
  });

  test('a forwarder that cannot repair it tells the source, and all on the way forget the route', () => {
    const net = start(chain('gateway', 'a', 'b', 'me'));
    net.fetch('me', '/map');
    net.remove('gateway');
    const request = net.request('me', '/talks');
    expect(net.finish(request)).toBeUndefined();
    expect(request.tookMs).toBeLessThan(1100);
    expect(net.trail('route-error')).toEqual(['a>b', 'b>me']);
    for (const id of net.ids)
      expect(net.act(id, (node) => node.routing.hopsTo('@'))).toBeUndefined();
  });

  test('when a gateway loses its uplink, a request turns back and finds another', () => {
    const net = start(chain('gateway1', 'me', 'a', 'b', 'gateway2'));
    net.fetch('me', '/map');
    net.uplink('gateway1', false);
    expect(net.fetch('me', '/talks')).toMatchObject({ from: 'gateway2', hops: 3 });
  });

  test('each document is fetched by the gateway that serves it', () => {
    const net = start(chain('gateway1', 'gateway2', 'me'), {
      gatewayFor: (key) => `@${key.at(-1)}`,
      terminals: { gateway1: { gatewayAddress: '@1' }, gateway2: { gatewayAddress: '@2' } },
    });
    expect(net.fetch('me', '/1')).toMatchObject({ from: 'gateway1' });
    expect(net.fetch('me', '/2')).toMatchObject({ from: 'gateway2' });
  });

  test('a discovery that carries a query is answered by a holder', () => {
    const net = start(chain('gateway', 'holder', 'a', 'me'));
    net.give('holder', '/map');
    const results = [];
    const query = { id: 1, key: '/map', want: 'fresh' };
    net.act('me', (node) => node.routing.discover('@', (found) => results.push(found), query));
    net.advance(5000);
    expect(results).toEqual([{ address: 'holder', holds: true }]);
    expect(
      net.act('me', (node) => [node.routing.hopsTo('holder'), node.routing.hopsTo('@')]),
    ).toEqual([2, undefined]);
  });

  test('a diverted request may double back, and its reply takes the short way', () => {
    const diverting = {
      ...askGateway,
      start: (node) => ({
        search() {},
        forward(packet) {
          if (packet.message.kind !== 'get') return undefined;
          node.routing.divert(packet, 'holder', packet.message);
          return 'stop';
        },
      }),
    };
    const terminals = { b: { scheme: diverting } };
    const net = start(graph('me-a-b-gateway', 'a-holder'), { terminals });
    net.give('holder', '/map');
    expect(net.fetch('me', '/map')).toMatchObject({ from: 'holder', hops: 2 });
    expect(net.trail('get')).toEqual(['me>a', 'a>b', 'b>a', 'a>holder']);
  });
});

test('a packet that an open link refuses is not sent down it again', () => {
  const net = chain('a', 'b').with(askGateway);
  const message = { kind: 'get', query: { id: 1, key: '/map', want: 'fresh' } };
  net.act('a', (node) => node.routing.send('b', message));
  net.tell('a', { type: 'undelivered', to: 'b', packet: net.sent[0].packet });
  expect(net.count('get')).toBe(1);
});

test.each([
  [true, 1],
  [false, 3],
])(
  'with a shared channel %s, a forwarder passes on %d of three like replies',
  (isChannelShared, count) => {
    const topology = graph('me-a-x-gateway', 'a-y-gateway', 'a-z-gateway');
    const net = topology.with(askGateway, { medium: 'radio', isChannelShared });
    for (const id of ['x', 'y', 'z']) net.fetch(id, `/${id}`);
    net.act('a', (node) => node.transport.routes.forget('@'));
    net.clearLog();
    expect(net.fetch('me', '/map')).toMatchObject({ hops: 3 });
    expect(net.trail('route-reply').filter((hop) => hop === 'a>me')).toHaveLength(count);
  },
);
