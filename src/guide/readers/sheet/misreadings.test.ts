import { expect, test } from 'vitest';
import { readSchedule } from '../index.ts';

const read = (text, options = {}) =>
  readSchedule(Buffer.from(text), { name: 'plan.csv', timeZone: 'UTC', ...options });
const listed = (text, options) =>
  read(text, options).schedule.sessions.map(({ start, room, title }) =>
    [start.slice(8, 16), room, title].filter(Boolean).join(' '),
  );
const titles = (text) => read(text).schedule.sessions.map(({ title }) => title);
const WHEN = '2026-07-14 09:00';

test.each([
  ['an empty column that is better named', `Start,Subject,Name\n${WHEN},,Kelp`],
  ['a job', `Start,Name,Title,Session\n${WHEN},Ada Ek,Head of Boats,Kelp`],
  ['a number', `Start,Session,Topic\n${WHEN},12,Kelp`],
  ['nothing, in a line-up', `Start,Stage,Artist\n${WHEN},Quay,Kelp`],
  ['nothing, with no headings at all', `${WHEN},Kelp\n`],
])('the title is not taken from %s', (_, sheet) => {
  expect(titles(sheet)).toEqual(['Kelp']);
});

test('a blank title is taken from another column, and an address is no track', () => {
  const { schedule, columns } = read(
    `Start,Title,Activity,Speaker,Stream\n${WHEN},Kelp,,,https://a.example\n2026-07-14 10:00,,Lunch,,\n2026-07-14 11:00,,,Bo Li,`,
  );
  expect(schedule.sessions.map(({ title }) => title)).toEqual(['Kelp', 'Lunch', 'Bo Li']);
  expect(schedule.tracks).toEqual([]);
  expect(columns).toEqual({ start: '"Start"', title: '"Title"', speakers: '"Speaker"' });
});

test.each([
  ['Status', 'Confirmed', ['Draft', 'Rejected', 'withdrawn by speaker', 'Entwurf', 'Not accepted']],
  ['Visibility', 'Public', ['Private', 'Internal', 'Staff only']],
  ['Private', 'PUBLIC', ['PRIVATE', 'yes', '✓']],
  ['Published', 'x', ['', 'no', '0']],
])('a row that its %s keeps back is not published', (heading, shown, hidden) => {
  for (const mark of hidden) {
    const reading = read(`Start,Title,${heading}\n${WHEN},Kelp,${shown}\n${WHEN},Crew,${mark}\n`);
    expect(JSON.stringify([reading.schedule, reading.details]), mark).not.toContain('Crew');
    expect(reading.notes).toContainEqual(expect.stringMatching(/Line 3: "Crew" is left out/));
  }
});

test('a status that only looks private is published, with a note', () => {
  const { schedule, notes } = read(
    `Start,Title,Status\n${WHEN},Kelp,Slides submitted\n${WHEN},Eels,Privacy track`,
  );
  expect(schedule.sessions).toHaveLength(2);
  expect(notes).toContainEqual(expect.stringMatching(/"Slides submitted" is not known/));
});

test("a calendar's private events are not published", () => {
  const event = (title, more) =>
    `BEGIN:VEVENT\nSUMMARY:${title}\nDTSTART:20260714T090000Z\n${more}\nEND:VEVENT\n`;
  const calendar = `BEGIN:VCALENDAR\n${event('Kelp', 'CLASS:PUBLIC')}${event('Crew', 'CLASS:PRIVATE')}END:VCALENDAR`;
  expect(titles(calendar)).toEqual(['Kelp']);
  const zoned = calendar
    .replaceAll('DTSTART:', 'DTSTART;TZID="UTC+03:00":')
    .replaceAll('00Z', '00');
  expect(listed(zoned)).toEqual(['14T06:00 Kelp']);
});

test.each([
  ['Start', '9:00 AM PDT', '14T16:00'],
  ['Start', '09:00 Europe/Oslo', '14T07:00'],
  ['Start', '09:00 UTC+3', '14T06:00'],
  ['Start (UTC+2)', '09:00', '14T07:00'],
  ['Start (ET)', '09:00', '14T13:00'],
])('under "%s", %s is in its own zone', (heading, time, right) => {
  expect(listed(`Date,${heading},Title\n2026-07-14,${time},Kelp`)).toEqual([`${right} Kelp`]);
});

test.each([
  ['2026-07-14 TBA', /"Odd" is left out/],
  ['2026-07-14 10:00 IST', /"ist" in a date or time is not understood/],
  ['2026-07-14 morning', /"morning" in a date or time/],
  ['2026-07-14', /taken to last all day/],
  ['Friday 14 July 2026 10:00', /weekday is not that of the date/],
])('%s gets a note', (cell, note) => {
  expect(read(`Start,Title\n${WHEN},Kelp\n${cell},Odd`).notes).toContainEqual(
    expect.stringMatching(note),
  );
});

test('a year beside a month is not a time', () => {
  expect(() => read('Start,Title\nJuly 2026,Kelp', { firstDay: '2026-07-14' })).toThrow(
    /line 2: "July 2026"/,
  );
});

test('weekdays run into a second week, unless the sheet is sorted by room', () => {
  const sheet = (rows) => `Day,Room,Start,Title\n${rows.map((row) => `${row},10:00,T`).join('\n')}`;
  const days = (...rows) =>
    listed(sheet(rows), { firstDay: '2026-07-03' }).map((line) => line.slice(0, 2));
  expect(days('Fri,A', 'Sun,A', 'Tue,A', 'Fri,A', 'Sat,A')).toEqual(['03', '05', '07', '10', '11']);
  expect(days('Fri,A', 'Sat,A', 'Fri,B', 'Sat,B')).toEqual(['03', '03', '04', '04']);
});

test("pretalx's durations have days, and others' have seconds", () => {
  const end = (generator) =>
    read(
      `<schedule><generator name="${generator}"/><day date="2026-07-14"><room name="A"><event><title>K</title><start>09:00</start><duration>1:02:30</duration></event></room></day></schedule>`,
    ).schedule.sessions[0].end;
  expect([end('pretalx'), end('other')]).toEqual(['2026-07-15T11:30:00Z', '2026-07-14T10:02:30Z']);
});

test('what only looks like markup stays, and a break parts speakers', () => {
  const title = 'vector<int>, the <a> tag & 2*3*4 R&D; [a](b)';
  const { schedule } = read(`Start,Title,Speaker\n${WHEN},"${title}",Ada Ek<br/>Bo Li`);
  expect(schedule.sessions[0].title).toBe(title);
  expect(schedule.speakers.map(({ name }) => name)).toEqual(['Ada Ek', 'Bo Li']);
});

test.each([
  'Time,Hall A,Hall B\n14 July 2026,,\n09:00,Kelp,Tides\n15 July 2026,Hall A,Loft\n09:00,Eels,Ropes',
  'Time,Hall A,Hall B\n14 July 2026,,\n09:00,Kelp,Tides\n15 July 2026,,\nTime,Hall A,Loft\n09:00,Eels,Ropes',
  '14 July 2026,Hall A,Hall B\n09:00,Kelp,Tides\n15 July 2026,Hall A,Loft\n09:00,Eels,Ropes',
  ',14 July 2026,,15 July 2026,\nTime,Hall A,Hall B,Hall A,Loft\n09:00,Kelp,Tides,Eels,Ropes',
  'Time,Room,14 July 2026,15 July 2026\n09:00,Hall A,Kelp,Eels\n09:00,Hall B,Tides,\n09:00,Loft,,Ropes',
])('a grid of days and rooms is read: %j', (sheet) => {
  expect(listed(sheet)).toEqual([
    '14T09:00 Hall A Kelp',
    '14T09:00 Hall B Tides',
    '15T09:00 Hall A Eels',
    '15T09:00 Loft Ropes',
  ]);
});

test('days as columns need no heading for the times', () => {
  expect(listed(',Tue,Wed\n09:00,Kelp,Eels\n10:00,Tides,', { firstDay: '2026-07-14' })).toEqual([
    '14T09:00 Kelp',
    '14T10:00 Tides',
    '15T09:00 Eels',
  ]);
});

test('a result that looks wrong stops, unless it is accepted', () => {
  const same = `Start,Title\n${[...'ABCD'].map((title) => `${WHEN},${title}`).join('\n')}`;
  expect(() => read(same)).toThrow(/all 4 sessions start at one time.*"Start".*--accept-odd/);
  expect(read(same, { acceptOdd: true }).schedule.sessions).toHaveLength(4);
  expect(() => read(`Start,Room,Title\n${WHEN},A,\n${WHEN},B,\n${WHEN},C,Kelp`)).toThrow(
    /2 of its 3 sessions have no title/,
  );
});

test.each([
  'Date;Time;Title\n2-4 July 2026;10:00-16:00;Hack',
  'Date;Time;Title\nJuly 2–4, 2026;10:00-16:00;Hack',
  'Date;Time;Title\n2.-4.7.2026;10:00-16:00;Hack',
  'Start;End;Title\nThu 2 Jul 2026 10:00;Sat 16:00;Hack',
  'Start;Duration;Title\n2026-07-02 10:00;2 days, 6:00:00;Hack',
])('a session of three days keeps its end: %j', (sheet) => {
  expect(read(sheet).schedule.sessions).toMatchObject([
    { start: '2026-07-02T10:00:00Z', end: '2026-07-04T16:00:00Z' },
  ]);
});

test.each([
  ['Date,Time,Title\n2026-07-14,10:00 & 14:00,Tour', '14T14:00', /held twice/],
  [`Start,Duration,Title\n${WHEN},1800,Kelp`, '14T09:30', /in seconds/],
  [`Start,End,Title\n${WHEN},2026-07-15,Kelp`, '16T00:00', /end of that day/],
])('a guess at an end is noted: %j', (sheet, end, note) => {
  const { schedule, notes } = read(sheet);
  expect(schedule.sessions[0].end.slice(8, 16)).toBe(end);
  expect(notes).toContainEqual(expect.stringMatching(note));
});
