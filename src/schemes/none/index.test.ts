import { expect, test } from 'vitest';
import { chain } from '../../core/test-network/index.ts';
import none from './index.ts';

test('nothing is kept, so every request reaches the origin', () => {
  const net = chain('gateway', 'a', 'b').with(none);
  for (let times = 0; times < 2; times++) {
    expect(net.fetch('b', '/map')).toMatchObject({ source: 'gateway', hops: 2 });
  }
  expect(net.holders('/map')).toEqual([]);
});

test('what an earlier scheme stored is dropped at the start', () => {
  const net = chain('a').with(none);
  net.give('a', '/map');
  net.restart('a');
  expect(net.keys('a')).toEqual([]);
});
