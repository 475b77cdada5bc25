import { expect, test } from 'vitest';
import { chain, SERVER } from '../../core/test-network/index.ts';
import local from './index.ts';

test('a cache serves its owner, and not a request that passes through', () => {
  const net = chain('gateway', 'a', 'b').with(local, SERVER);
  net.fetch('a', '/map');
  expect(net.fetch('a', '/map')).toMatchObject({ source: 'local' });
  expect(net.fetch('b', '/map')).toMatchObject({ source: 'gateway', hops: 2 });
});

test.each(['cached', 'stale'])('a search for a %s copy fails at once, in silence', (want) => {
  const net = chain('gateway', 'a').with(local);
  net.give('gateway', '/map');
  expect(net.request('a', '/map', want)).toMatchObject({ tookMs: 0, found: undefined });
  expect(net.sent).toEqual([]);
});
