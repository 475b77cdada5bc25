import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readSchedule } from '../readers/index.ts';
import { dateIn, moveSchedule } from './dates.ts';

const ORIGINAL = readFileSync(new URL('../../../public/schedule.json', import.meta.url), 'utf8');
const MINUTE_MS = 60_000;

const read = (today, zone) =>
  readSchedule(Buffer.from(moveSchedule(ORIGINAL, today, zone)), { name: 'demo', timeZone: zone });

test.each([
  ['Europe/Paris', ['2027-07-13', '2027-07-14', '2027-07-15']],
  ['Pacific/Kiritimati', ['2026-12-31', '2027-01-01', '2027-01-02']],
  ['Asia/Kathmandu', ['2028-02-28', '2028-02-29', '2028-03-01']],
  // The clocks go forward, and back.
  ['America/New_York', ['2027-03-13', '2027-03-14', '2027-03-15']],
  ['Europe/London', ['2027-10-30', '2027-10-31', '2027-11-01']],
])('in %s, something is on and something is next at every hour of the middle day', (zone, days) => {
  const { sessions, timeZone } = read(days[1], zone).schedule;
  expect(timeZone).toMatch(zone.slice(0, 8));
  expect([...new Set(sessions.map(({ day }) => day))]).toEqual(days);

  const held = sessions.filter(({ cancelled }) => !cancelled);
  const moments = Array.from(
    { length: 3 * 48 },
    (_, index) => Date.parse(days[0]) + index * 30 * MINUTE_MS,
  ).filter((ms) => dateIn(zone, new Date(ms)) === days[1]);
  const idle = moments.filter(
    (ms) =>
      !held.some(({ start, end }) => Date.parse(start) <= ms && ms < Date.parse(end)) ||
      !held.some(({ start }) => Date.parse(start) > ms),
  );
  expect(moments.length).toBeGreaterThanOrEqual(46);
  expect(idle).toEqual([]);
});

test('the programme books no room and no speaker twice, and has one cancellation', () => {
  const { sessions } = read('2027-07-14', 'UTC').schedule;
  const clashes = sessions.flatMap((a, index) =>
    sessions
      .slice(index + 1)
      .filter((b) => b.start < a.end)
      .filter((b) => b.room === a.room || b.speakers.some((id) => a.speakers.includes(id)))
      .map((b) => `${a.title} / ${b.title}`),
  );
  expect(clashes).toEqual([]);
  expect(sessions.filter(({ cancelled }) => cancelled).map(({ id }) => id)).toEqual(['skerries']);
});
