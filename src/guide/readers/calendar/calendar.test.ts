import { expect, test } from 'vitest';
import { readSchedule } from '../index.ts';

const event = (...lines) => ['BEGIN:VEVENT', ...lines, 'END:VEVENT'].join('\r\n');
const calendar = (...parts) => ['BEGIN:VCALENDAR', ...parts, 'END:VCALENDAR'].join('\r\n');
const read = (...parts) => readSchedule(Buffer.from(calendar(...parts)), { name: 'plan.ics' });
const starts = ({ schedule }) => schedule.sessions.map(({ start }) => start.slice(5, 16));
const YOGA = [
  'UID:yoga',
  'SUMMARY:Yoga',
  'DTSTART;TZID=Europe/Paris:20261023T090000',
  'DURATION:PT1H30M',
];

test.each([
  ['US/Eastern', 'America/New_York'],
  ['W. Europe Standard Time', 'Europe/Berlin'],
  ['India Standard Time', 'Asia/Kolkata'],
  ['"(UTC+01:00) Amsterdam, Berlin, Bern"', 'Europe/Amsterdam'],
  ['/mozilla.org/20050126_1/Europe/Oslo', 'Europe/Oslo'],
])('the zone %s is %s', (id, name) => {
  expect(read(event(`DTSTART;TZID=${id}:20260714T090000`)).schedule.timeZone).toBe(name);
});

test('a zone with a name of its own is known by its rules, and not at all without them', () => {
  const part = (name, month, from, to) =>
    `BEGIN:${name}\nDTSTART:16010101T020000\nTZOFFSETFROM:${from}\nTZOFFSETTO:${to}\nRRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=${month}\nEND:${name}`;
  const zone = [
    'BEGIN:VTIMEZONE',
    'TZID:Custom',
    part('STANDARD', 10, '+0200', '+0100'),
    part('DAYLIGHT', 3, '+0100', '+0200'),
    'END:VTIMEZONE',
  ];
  const talk = event('DTSTART;TZID=Custom:20260714T090000');
  expect(read(...zone, talk).schedule).toMatchObject({
    timeZone: 'Europe/Berlin',
    sessions: [{ start: '2026-07-14T07:00:00Z' }],
  });
  expect(() => read(talk)).toThrow(/line 3: "Custom" .*--time-zone/);
});

test('a calendar in UTC gets its zone from sessions that state their time, or else warns', () => {
  const talks = [1, 2, 3].map((hour) =>
    event(`SUMMARY:Doors at ${hour} pm`, `DTSTART:20260714T2${hour - 1}0000Z`),
  );
  expect(read(...talks).schedule.timeZone).toBe('America/Los_Angeles');
  const { schedule, notes } = read(talks[0]);
  expect(schedule.timeZone).toBe('UTC');
  expect(notes[0]).toMatch(/see them in UTC.*--time-zone/);
});

test('a series keeps its hour as the clocks change, less its exceptions, and a moved one keeps its id', () => {
  const series = event(
    ...YOGA,
    'RRULE:FREQ=DAILY;UNTIL=20261026T080000Z',
    'EXDATE:20261024T070000Z',
  );
  const moved = event(
    'UID:yoga',
    'RECURRENCE-ID;TZID=Europe/Paris:20261026T090000',
    'DTSTART:20261027T150000Z',
    'STATUS:CANCELLED',
  );
  const [before, after] = [read(series), read(moved, series)];
  expect(starts(before)).toEqual(['10-23T07:00', '10-25T08:00', '10-26T08:00']);
  expect(starts(after)).toEqual(['10-23T07:00', '10-25T08:00', '10-27T15:00']);
  expect(after.schedule.sessions[2]).toMatchObject({
    id: before.schedule.sessions[2].id,
    title: 'Yoga',
    cancelled: true,
    end: '2026-10-27T16:30:00Z',
  });
});

test('a rule with no end stops with the programme, or after 31 days', () => {
  const daily = event(...YOGA, 'RRULE:FREQ=DAILY');
  expect(starts(read(daily))).toHaveLength(31);
  expect(starts(read(daily, event('DTSTART:20261025T160000Z')))).toHaveLength(4);
  expect(read(daily).notes).toEqual([expect.stringMatching(/^Line 7: .*no end/)]);
  expect(() => read(event(...YOGA, 'RRULE:FREQ=MINUTELY'))).toThrow(/line 7: .*over 1000/);
  expect(() => read(event(...YOGA, 'RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30'))).toThrow(
    /line 7: .*cannot be followed/,
  );
});

test("a whole day runs between the venue's midnights", () => {
  const { sessions } = read(
    'X-WR-TIMEZONE:Asia/Tokyo',
    event('DTSTART;VALUE=DATE:20260714'),
  ).schedule;
  expect(sessions).toMatchObject([
    { allDay: true, day: '2026-07-14', start: '2026-07-13T15:00:00Z', end: '2026-07-14T15:00:00Z' },
  ]);
});

test('speakers are found in a byline, and after the title that pretalx writes', () => {
  const start = 'DTSTART:20260714T090000Z';
  expect(
    read(event(start, 'DESCRIPTION:Speaker: Ada Ek\\nOn kelp.')).schedule.speakers,
  ).toMatchObject([{ name: 'Ada Ek' }]);
  expect(
    read('PRODID:pretalx', event(start, 'SUMMARY:Kelp - a life - Bo [Sea - Lab]')).schedule,
  ).toMatchObject({
    sessions: [{ title: 'Kelp - a life' }],
    speakers: [{ name: 'Bo [Sea - Lab]' }],
  });
});

test('text is unfolded and unescaped, even when folded inside a character, and guests stay private', () => {
  const text = calendar(
    event(
      'DTSTART:20260714T090000Z',
      'SUMMARY:Caf\xc3\r\n \xa9\\, tea',
      'ATTENDEE;CN=Ada:mailto:ada@example.org',
    ),
  );
  expect(readSchedule(Buffer.from(text, 'latin1'), { name: 'x' }).schedule).toMatchObject({
    sessions: [{ title: 'Café, tea' }],
    speakers: [],
  });
});
