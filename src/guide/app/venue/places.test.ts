import { expect, test } from 'vitest';
import { chooseMap, nowAndNext } from './places.ts';

test('a link to a room finds the map that marks it', () => {
  const maps = [
    { id: 'site', markers: [{ name: 'Pier' }] },
    { id: 'inside', markers: [{ name: 'Hall B' }] },
  ];
  expect(chooseMap(maps, '', 'Hall B').id).toBe('inside');
  expect(chooseMap(maps, '', 'Attic').id).toBe('site');
  expect(chooseMap(maps, 'site', 'Hall B').id).toBe('site');
  expect(chooseMap(maps, 'cellar', null)).toBeUndefined();
});

test('a marker tells of the talk before the exhibition, and of nothing cancelled', () => {
  const sessions = [
    { id: 'exhibition', room: 'B', startMs: 0, endMs: 100 },
    { id: 'talk', room: 'B', startMs: 10, endMs: 20 },
    { id: 'elsewhere', room: 'A', startMs: 20, endMs: 30 },
    { id: 'off', room: 'B', startMs: 20, endMs: 30, cancelled: true },
    { id: 'later', room: 'B', startMs: 30, endMs: 40 },
  ];
  const at = (ms) => Object.values(nowAndNext(sessions, 'B', ms)).map((session) => session?.id);
  expect(at(10)).toEqual(['talk', 'later']);
  expect(at(20)).toEqual(['exhibition', 'later']);
  expect(at(100)).toEqual([undefined, undefined]);
});
