import { expect, test } from 'vitest';
import { chain } from '../../core/test-network/index.ts';
import clusterPrefetch from '../cluster-prefetch/index.ts';

// Three uses 1,000 s ago weigh 3 × (1/5)^(1000 δ), which equals one use now at δ = 0.00068.
test.each([
  [0.0006, '/often'],
  [0.0008, '/lately'],
])('with δ = %d, %s stays', (lrfuDecay, survivor) => {
  const settings = { lrfuDecay, prefetch: false };
  const net = chain('a').with(clusterPrefetch, { settings, budgetBytes: 2000 });
  net.give('a', '/often');
  net.fetch('a', '/often');
  net.fetch('a', '/often');
  net.advance(1_000_000);
  net.give('a', '/lately');
  net.give('a', '/z');
  expect(net.keys('a')).toEqual([survivor, '/z']);
});
