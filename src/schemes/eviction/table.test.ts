import { describe, expect, test } from 'vitest';
import { chain, DOCUMENT_BYTES } from '../../core/test-network/index.ts';
import simpleSearch from '../simple-search/index.ts';
import { EVICTIONS } from './table.ts';

/** Fills a cache with documents given as `key: [δ, seconds since δ was learned]`, oldest first. */
function fullCache(eviction, documents) {
  const entries = Object.entries(documents);
  const budgetBytes = entries.length * DOCUMENT_BYTES;
  const net = chain('me').with(simpleSearch, { settings: { eviction }, budgetBytes });
  entries.forEach(([key, [distance, seconds]], index) => {
    net.give('me', key, { distance });
    net.advance(1000 * (seconds - (entries[index + 1]?.[1][1] ?? 0)));
  });
  return net;
}

function victim(net) {
  const before = net.keys('me');
  net.give('me', '/new');
  return before.filter((key) => !net.entry('me', key)).join();
}

test.each([
  ['lru', '/unused'],
  ['tds-d', '/near'], // δ + τ: 5.010, 2.011, 4.050, 1.500
  ['tds-t', '/old'], // τ: 0.010, 0.011, 0.050, 0.500
  ['tds-n', '/both'], // δ × τ: 0.050, 0.022, 0.200, 0.500
])('from the same cache, %s evicts %s', (eviction, key) => {
  const documents = { '/old': [5, 100], '/both': [2, 90], '/unused': [4, 20], '/near': [1, 2] };
  const net = fullCache(eviction, documents);
  for (const used of ['/old', '/both']) net.fetch('me', used);
  expect(victim(net)).toBe(key);
});

test('tds-d breaks a tie in δ by τ, whatever was used last', () => {
  const net = fullCache('tds-d', { '/older': [2, 50], '/newer': [2, 10] });
  net.fetch('me', '/older');
  expect(victim(net)).toBe('/older');
});

test('τ is at most 1, so a δ learned this instant does not outweigh a hop', () => {
  expect(victim(fullCache('tds-d', { '/far': [2, 1000], '/near': [1, 0] }))).toBe('/near');
});

test.each(['lru', 'tds-t'])('under %s, serving a neighbour saves a document', (eviction) => {
  const net = fullCache(eviction, { '/served': [1, 50], '/idle': [1, 10] });
  net.add('neighbour');
  net.link('me', 'neighbour');
  net.fetch('neighbour', '/served');
  expect(victim(net)).toBe('/idle');
});

describe.each(Object.keys(EVICTIONS))('%s', (eviction) => {
  test('evicts an expired document before any fresh one', () => {
    const net = fullCache(eviction, { '/poor': [1, 100], '/expired': [5, 2] });
    net.give('me', '/expired', { distance: 5, ttlMs: 1000 });
    net.advance(1000);
    expect(victim(net)).toBe('/expired');
  });
});
