import { describe, expect, test } from 'vitest';
import { chain, graph, MEDIA, SERVER, star } from '../../core/test-network/index.ts';
import dpip from './index.ts';

describe.each(MEDIA)('over %s', (medium) => {
  const start = (topology, options = {}) => topology.with(dpip, { medium, ...SERVER, ...options });
  const LINE = chain('gateway', 'a', 'b', 'c', 'd');

  test('a neighbour answers a data pull with the document itself', () => {
    const net = start(LINE);
    net.give('d', '/map');
    expect(net.fetch('c', '/map')).toMatchObject({ from: 'd', tookMs: 20 });
  });

  test('a pull goes one hop; after 150 ms the gateway is asked, and a forwarder may intercept', () => {
    const net = start(LINE);
    net.give('a', '/map');
    expect(net.fetch('c', '/map')).toMatchObject({ from: 'a', via: 'interception' });
    expect(net.sent.find(({ kind }) => kind === 'route-request').at).toBe(150);
  });

  test('a terminal that heard a pull asks that neighbour, with no pull of its own', () => {
    const net = start(LINE);
    net.fetch('d', '/map');
    net.clearLog();
    expect(net.fetch('c', '/map')).toMatchObject({ from: 'd', via: 'redirection' });
    expect(net.count('data-pull')).toBe(0);
  });

  test('a location reply leads to a holder two hops away', () => {
    const net = start(LINE);
    net.fetch('d', '/map');
    expect(net.fetch('b', '/map')).toMatchObject({ from: 'd', hops: 2, via: 'redirection' });
    expect(net.trail('location-reply')).toEqual(['c>b']);
  });

  test.each(['b', 'c'])('when the index is wrong, %s still gets the document', (id) => {
    const net = start(LINE);
    net.fetch('d', '/map');
    net.act('d', (node) => node.cache.discard('/map'));
    expect(net.fetch(id, '/map')).toMatchObject({ from: 'gateway' });
  });

  test('a pull announces what it will evict, and neighbours stop asking for that', () => {
    const net = start(LINE, { budgetBytes: 1000 });
    for (const key of ['/map', '/next']) net.fetch('d', key);
    net.fetch('c', '/map');
    expect(net.count('redirected')).toBe(0);
  });

  test('a neighbour that has left is not asked', () => {
    const net = start(graph('gateway-a-me-other'));
    net.fetch('other', '/map');
    net.remove('other');
    net.advance(30_000);
    net.fetch('me', '/map');
    expect(net.count('redirected')).toBe(0);
  });

  test('the document with the most copies next door is evicted first', () => {
    const net = start(star('me', 'a', 'b'), { budgetBytes: 3000 });
    for (const key of ['/none', '/one', '/two']) net.give('me', key);
    net.fetch('a', '/one');
    for (const id of ['a', 'b']) net.fetch(id, '/two');
    net.advance(60_000);
    net.give('me', '/new');
    expect(net.keys('me')).toEqual(['/new', '/none', '/one']);
  });
});
