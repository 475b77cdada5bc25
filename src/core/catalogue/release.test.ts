import { expect, test } from 'vitest';
import { isLater, takeRelease } from './release.ts';

const MINUTE = 60_000;
const numbered = (number: number) => ({
  number,
  shortestTtlSeconds: 60,
  hashedAssets: [],
  get: () => undefined,
});
const fromOrigin = (held, number: number, minute: number, cachedMinutes = 0) =>
  takeRelease(
    held,
    numbered(number),
    minute * MINUTE,
    minute * MINUTE,
    (minute - cachedMinutes) * MINUTE,
  );
const fromNeighbour = (held, number: number, vouched: number, minute: number) =>
  takeRelease(held, numbered(number), vouched * MINUTE, minute * MINUTE);

const bad = fromOrigin(undefined, 11, 100);
const back = fromOrigin(bad, 10, 101);

test('only the origin takes a release back, once a TTL has passed with no sight of the newer', () => {
  expect(back).toMatchObject({ catalogue: { number: 10 }, withdrawn: 11 });
  expect(fromOrigin(bad, 10, 100.5)).toBeUndefined();
  expect(fromOrigin(bad, 10, 105, 6)).toBeUndefined();
  expect(fromNeighbour(bad, 10, 105, 105)).toBeUndefined();
});

test('only the origin brings a withdrawn release back, and anyone brings the one after it', () => {
  expect(fromNeighbour(back, 11, 102, 102)).toBeUndefined();
  expect(fromOrigin(back, 11, 102, 5)).toBeUndefined();
  expect(fromOrigin(back, 11, 102)?.catalogue.number).toBe(11);
  expect(fromNeighbour(back, 12, 102, 102)?.catalogue.number).toBe(12);
});

test('hosts that disagree do not make a release come and go with every TTL', () => {
  const again = fromOrigin(back, 11, 102);
  expect(fromOrigin(again, 10, 111)).toBeUndefined();
  expect(fromOrigin(again, 10, 112)?.catalogue.number).toBe(10);
});

test('a release that came and went long before the origin was seen is refused', () => {
  const good = fromOrigin(undefined, 10, 120);
  expect(fromNeighbour(good, 11, 100, 121)).toBeUndefined();
  expect(fromNeighbour(good, 11, 115, 121)?.catalogue.number).toBe(11);
  // A neighbour's word for the older one is no such proof.
  expect(fromNeighbour(fromNeighbour(undefined, 10, 120, 120), 11, 100, 121)).toBeDefined();
});

test('the order in which releases were held is known from any two', () => {
  const again = fromOrigin(back, 11, 102);
  const history = [bad, back, again, fromOrigin(again, 10, 112), fromOrigin(undefined, 12, 113)];
  for (const [at, one] of history.entries())
    expect(history.map((other) => isLater(one, other))).toEqual(history.map((_, i) => i < at));
});
