import { expect, test } from 'vitest';
import { SeenFloods } from './seen.ts';

test('floods that interleave are each new once', () => {
  const seen = new SeenFloods();
  const answers = [1, 2, 1, 3, 2, 3, 1].map((id, step) => seen.add(id, 50_000 + 1000 * step));
  expect(answers).toEqual([true, true, false, true, false, false, false]);
});

test('a flood is forgotten once another follows a long silence', () => {
  const seen = new SeenFloods();
  seen.add(1, 0);
  seen.add(2, 60_000);
  expect(seen.add(1, 60_001)).toBe(true);
});
