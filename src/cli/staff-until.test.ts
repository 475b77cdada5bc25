import { expect, test } from 'vitest';
import { parseUntil } from './times.ts';

const now = Date.UTC(2030, 0, 1);

test.each([
  ['90m', now + 5_400_000],
  ['1.5d', now + 129_600_000],
  ['2030-06-21T18:00Z', Date.UTC(2030, 5, 21, 18)],
  ['2030-06-21 18:00:30+02:00', Date.UTC(2030, 5, 21, 16, 0, 30)],
  ['2030-06-21T18:00', new Date(2030, 5, 21, 18).getTime()],
])('--until %s', (text, until) => expect(parseUntil(text, now)).toBe(until));

test.each([
  '8',
  'tomorrow',
  '03/04/2030',
  '2030-06-21',
  '2030-02-30T10:00',
  '2030-06-21T25:00',
  '99999999999d',
])('--until %s is refused with the forms that work', (text) =>
  expect(() => parseUntil(text, now)).toThrow('such as 90m'),
);

test('a time that has passed is refused', () => {
  expect(() => parseUntil('2029-12-31T23:59Z', now)).toThrow('has passed');
});
