import { expect, test } from 'vitest';
import { formatAge, formatSize } from './format.ts';

test.each([
  [-5000, 'now'],
  [999, 'now'],
  [1000, '1 second ago'],
  [59_999, '59 seconds ago'],
  [60_000, '1 minute ago'],
  [2.9 * 3_600_000, '2 hours ago'],
  [47 * 3_600_000, '1 day ago'],
])('an age of %d ms reads "%s"', (ageMs, words) => {
  expect(formatAge(ageMs)).toBe(words);
});

test.each([
  [0, '0 kB'],
  [10_240, '10.2 kB'],
  [50_000_000, '50 MB'],
  [1_260_000_000, '1.3 GB'],
])('%d bytes read "%s"', (bytes, words) => {
  expect(formatSize(bytes)).toBe(words);
});
