import { expect, test } from 'vitest';
import { distance, FIRST_PLACES, freeName, freePlace, hopsFrom, RANGE } from './layout.ts';

test('every newcomer has a name and a place of its own, in range of someone', () => {
  const phones = new Map(FIRST_PLACES.map((place, at) => ['ABCD'[at], place]));
  while (phones.size < 48) {
    const place = freePlace([...phones.values()], RANGE.usual);
    const nearest = Math.min(...[...phones.values()].map((each) => distance(each, place)));
    expect(nearest).toBeGreaterThan(5);
    expect(nearest).toBeLessThan(RANGE.usual);
    phones.set(freeName(phones), place);
  }
  expect([...phones.keys()].slice(25, 28)).toEqual(['Z', 'A2', 'B2']);
});

test('hops count from the nearest holder, and leave out whoever has no way', () => {
  const phones = ['AB', 'BAC', 'CBD', 'DC', 'E'].map(([name, ...neighbours]) => ({
    name,
    neighbours,
  }));
  expect([...hopsFrom(['B'], phones)].join(' ')).toBe('B,0 A,1 C,1 D,2');
});
