import { expect, test } from 'vitest';
import { Tour } from './tour.ts';

const phone = (name, x, neighbours = []) => ({
  name,
  x,
  y: 0,
  port: 1,
  isReady: true,
  neighbours,
  talks: [],
});
const state = (now, phones) => ({ now, phones, range: 30, uplink: true, canAdd: true });

test('phones in range that make no link are not said to be linked', () => {
  const tour = new Tour();
  const titleAt = (now, phones) => tour.stepAt(state(now, phones), 'talk').title;
  const apart = [phone('A', 0), phone('B', 20)];
  expect(titleAt(0, apart)).toBe('The phones are linking…');
  expect(titleAt(20_000, apart)).toBe('The phones could not link');
  expect(titleAt(21_000, [phone('A', 0, ['B']), phone('B', 20, ['A'])])).toBe(
    'Open a talk on one phone',
  );
  expect(titleAt(22_000, [])).toBe('There are no phones');
});
