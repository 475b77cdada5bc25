import { expect, test } from 'vitest';
import { chain } from '../../core/test-network/index.ts';
import local from '../local/index.ts';
import simpleSearch from '../simple-search/index.ts';

/** Uses the documents a second apart, in a cache that they just fill, and then adds one more. */
function victimAfter(uses, settings, sizes = {}) {
  const keys = [...new Set(uses)];
  const sizeOf = (key) => sizes[key] ?? 1000;
  const budgetBytes = keys.reduce((sum, key) => sum + sizeOf(key), 0);
  const net = chain('me').with(local, { settings, budgetBytes });
  for (const key of uses) {
    if (net.entry('me', key)) net.fetch('me', key);
    else net.give('me', key, { size: sizeOf(key) });
    net.advance(1000);
  }
  net.give('me', 'new');
  return keys.filter((key) => !net.entry('me', key)).join();
}

test('lfu evicts the document used least often, however lately', () => {
  expect(victimAfter('aaabbc', { eviction: 'lfu' })).toBe('c');
});

test('sxo ranks by the rate of the last K uses', () => {
  // With K = 2, a has two uses in 4 s and b two in 3 s. With K = 1, only the last use counts.
  expect(victimAfter('abba', { eviction: 'sxo' })).toBe('a');
  expect(victimAfter('abba', { eviction: 'sxo', sxoWindow: 1 })).toBe('b');
});

test('sxo multiplies that rank by the size', () => {
  expect(victimAfter('ab', { eviction: 'sxo' }, { b: 1500 })).toBe('a');
  expect(victimAfter('ab', { eviction: 'sxo' }, { b: 2500 })).toBe('b');
});

test.each(['coop', 'dpip'])(
  'under any search, %s first evicts what a neighbour lent',
  (eviction) => {
    const net = chain('me', 'lender').with(simpleSearch, {
      settings: { eviction },
      budgetBytes: 2000,
    });
    net.give('me', '/own');
    net.give('lender', '/lent');
    net.fetch('me', '/lent');
    net.give('me', '/new');
    expect(net.keys('me')).toEqual(['/new', '/own']);
  },
);
