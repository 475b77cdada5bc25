import { expect, test } from 'vitest';
import { Clock } from './clock.ts';

test("times are the venue's, in the visitor's manner", () => {
  const ms = Date.parse('2026-07-04T09:00:00Z');
  expect(new Clock('Asia/Kolkata', 'en-GB').time(ms)).toBe('14:30');
  expect(new Clock('Asia/Kolkata', 'en-US').time(ms)).toMatch(/^2:30\sPM$/);
  expect(new Clock('Pacific/Honolulu', 'de').day('2026-07-04')).toBe('Samstag, 4. Juli');
});

test.each([
  ['2026-03-29T01:30', '2026-03-29T00:30:00Z'],
  ['2026-03-29T03:30', '2026-03-29T01:30:00Z'],
  ['2026-10-25T00:00', '2026-10-24T22:00:00Z'],
  ['2026-10-25T03:30', '2026-10-25T02:30:00Z'],
])('%s in Berlin, on a night when the clocks change, is %s', (wall, instant) => {
  const clock = new Clock('Europe/Berlin', 'ar-EG');
  expect(clock.instant(wall)).toBe(Date.parse(instant));
  expect(clock.wall(Date.parse(instant))).toBe(wall);
});

test('the small hours belong to the evening before', () => {
  const clock = new Clock('Pacific/Auckland', 'en');
  expect(clock.dayOf(clock.instant('2026-07-05T01:30'))).toBe('2026-07-04');
  expect(clock.dayOf(clock.instant('2026-07-05T07:00'))).toBe('2026-07-05');
});
