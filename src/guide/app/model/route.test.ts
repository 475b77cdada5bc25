import { expect, test } from 'vitest';
import { href, readRoute } from './route.ts';

test('any id and query survive the address', () => {
  const odd = 'a/b?c#d & 100% قاعة';
  const { name, id, query } = readRoute(new URL(href('map', odd, { room: odd }), 'http://x').hash);
  expect([name, id, query.get('room')]).toEqual(['map', odd, odd]);
});

test('no address is Now, and one that was cut short still reads', () => {
  expect(['', '#', '#/'].map((hash) => readRoute(hash).name)).toEqual(['now', 'now', 'now']);
  expect(readRoute('#/session/%E0%A4')).toMatchObject({ name: 'session', id: '%E0%A4' });
});
