import { expect, test } from 'vitest';
import { RedirectionCache } from './redirection-cache.ts';

const until = (ms) => [{ holder: 'a', hops: 1, until: ms }];

test('an entry moves to the known list when its reply passes', () => {
  const cache = new RedirectionCache(2);
  cache.noteRequest('/map', 'a', 1, 0);
  expect(cache.lists).toEqual({ knownTtl: [], unknownTtl: ['/map'] });
  expect(cache.usable('/map', 0)).toEqual([]);
  cache.noteReply('/map', until(100), 0);
  cache.noteRequest('/map', 'b', 1, 0);
  expect(cache.lists).toEqual({ knownTtl: ['/map'], unknownTtl: [] });
});

test('a full cache gives up its oldest unknown entry before any known one', () => {
  const cache = new RedirectionCache(3);
  cache.noteReply('/known', until(100), 0);
  for (const key of ['/1', '/2', '/3']) cache.noteRequest(key, 'a', 1, 0);
  expect(cache.lists).toEqual({ knownTtl: ['/known'], unknownTtl: ['/2', '/3'] });
});

test('with no unknown entry, it gives up the known one least recently used', () => {
  const cache = new RedirectionCache(2);
  for (const key of ['/1', '/2']) cache.noteReply(key, until(100), 0);
  cache.usable('/1', 0);
  cache.noteRequest('/3', 'a', 1, 0);
  expect(cache.lists).toEqual({ knownTtl: ['/1'], unknownTtl: ['/3'] });
});

test('a lapsed entry makes room before any other', () => {
  const cache = new RedirectionCache(2);
  cache.noteRequest('/1', 'a', 1, 0);
  cache.noteReply('/lapsed', until(100), 0);
  cache.noteRequest('/2', 'a', 1, 100);
  expect(cache.lists).toEqual({ knownTtl: [], unknownTtl: ['/1', '/2'] });
});
