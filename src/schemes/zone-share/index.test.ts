import { describe, expect, test } from 'vitest';
import { chain, graph } from '../../core/test-network/index.ts';
import zoneShare from './index.ts';

describe.each(['links', 'radio'])('over %s', (medium) => {
  function start(topology, terminals = {}) {
    const net = topology.with(zoneShare, {
      medium,
      terminals: { gateway: { budgetBytes: 0 }, ...terminals },
    });
    net.advance(10_000);
    net.clearLog();
    return net;
  }
  const hold = (net, id, key, facts) => {
    net.give(id, key, facts);
    net.advance(100);
  };

  test('an update puts a document in the table, and the request goes straight to its holder', () => {
    const net = start(chain('gateway', 'a', 'b'));
    hold(net, 'b', '/map');
    expect(net.fetch('a', '/map')).toMatchObject({ from: 'b', hops: 1 });
    expect(net.trail('get')).toEqual(['a>b']);
  });

  test('an update reaches the zone and no further', () => {
    const net = start(chain('gateway', 'a', 'b', 'c'));
    hold(net, 'c', '/map');
    expect(net.fetch('a', '/map')).toMatchObject({ from: 'gateway' });
  });

  test('a document that is dropped or has expired leaves the table', () => {
    const net = start(chain('gateway', 'a', 'b'));
    hold(net, 'b', '/old', { ttlMs: 500 });
    hold(net, 'b', '/gone');
    net.act('b', (node) => node.cache.discard('/gone'));
    net.advance(1000);
    for (const key of ['/old', '/gone']) net.fetch('a', key);
    expect(net.trail('get')).toEqual(['a>gateway', 'a>gateway']);
  });

  test('when the holder has left, the gateway is asked', () => {
    const net = start(chain('gateway', 'a', 'b'));
    hold(net, 'b', '/map');
    net.cut('a', 'b');
    expect(net.fetch('a', '/map')).toMatchObject({ from: 'gateway' });
  });

  test('a forwarder that holds the document answers in place of the gateway', () => {
    const net = start(chain('gateway', 'a', 'b', 'c'));
    net.fetch('a', '/map');
    expect(net.fetch('c', '/map')).toMatchObject({ from: 'a', hops: 2, via: 'interception' });
  });

  test('a zone keeps no duplicate, whether borrowed or fetched at the same time', () => {
    const net = start(graph('gateway-a-b-gateway'));
    net.fetch('a', '/borrowed');
    net.fetch('b', '/borrowed');
    expect(net.count((sent) => sent.kind === 'update' && sent.from === 'b')).toBe(0);
    for (const id of ['a', 'b']) net.request(id, '/both');
    net.advance(1000);
    expect([net.holders('/borrowed'), net.holders('/both')]).toEqual([['a'], ['a']]);
  });

  test('a newer copy replaces an older one, in the zone and in the table', () => {
    const net = start(graph('a-b', 'a-asker-b'));
    hold(net, 'a', '/score', { ageMs: 60_000 });
    hold(net, 'b', '/score');
    expect(net.holders('/score')).toEqual(['b']);
    expect(net.fetch('asker', '/score')).toMatchObject({ from: 'b' });
  });

  test('the table keeps the newer of two copies that are out of range of each other', () => {
    const net = start(chain('a', 'asker', 'b'));
    hold(net, 'a', '/score');
    hold(net, 'b', '/score', { ageMs: 60_000 });
    expect(net.fetch('asker', '/score')).toMatchObject({ from: 'a' });
  });

  test('a full cache overflows to a neighbour with room, and then evicts the soonest to expire', () => {
    const net = start(chain('gateway', 'a', 'b'), {
      a: { budgetBytes: 2000 },
      b: { budgetBytes: 1000 },
    });
    hold(net, 'a', '/late', { ttlMs: 900_000 });
    hold(net, 'a', '/soon', { ttlMs: 600_000 });
    net.fetch('a', '/third');
    net.advance(100);
    expect([net.keys('a'), net.keys('b')]).toEqual([['/late', '/soon'], ['/third']]);
    expect(net.fetch('a', '/third')).toMatchObject({ from: 'b' });

    net.fetch('a', '/fourth');
    expect([net.keys('a'), net.keys('b')]).toEqual([['/fourth', '/late'], ['/third']]);
  });

  test('a terminal that starts purges what has expired, and tells its zone the rest', () => {
    const net = start(chain('a', 'b'));
    hold(net, 'a', '/short', { ttlMs: 500 });
    hold(net, 'a', '/long');
    net.advance(1000);
    net.restart('b');
    net.restart('a');
    expect(net.keys('a')).toEqual(['/long']);
    net.advance(10_000);
    expect(net.fetch('b', '/long')).toMatchObject({ from: 'a' });
  });
});
