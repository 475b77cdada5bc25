import { describe, expect, test } from 'vitest';
import { readSchedule } from '../index.ts';

const read = (text, options = {}) =>
  readSchedule(Buffer.from(text), { name: 'plan.csv', timeZone: 'UTC', ...options });
const times = (text, options) =>
  read(text, options).schedule.sessions.map(
    ({ start, end }) => `${start.slice(0, 16)} ${end.slice(11, 16)}`,
  );
const ids = (text) =>
  Object.fromEntries(read(text).schedule.sessions.map(({ title, id }) => [title, id]));

const CLEAN =
  'Date,Start,End,Room,Title\n2026-07-14,09:30,10:15,Café,“Kelp”\n2026-07-14,14:00,15:00,Hall,Tides\n';

describe('a sheet gives what a clean one gives', () => {
  test.each(
    Object.entries({
      'with a byte-order mark': `\ufeff${CLEAN}`,
      'in UTF-16 with tabs': Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le'),
      'in UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
      'in Windows-1252': Buffer.from(CLEAN.replace('“', '\x93').replace('”', '\x94'), 'latin1'),
      'with sep= and Windows line ends': `sep=;\n${CLEAN.replaceAll(',', ';')}`.replaceAll(
        '\n',
        '\r\n',
      ),
      'with German headings': CLEAN.replace(/.*/, 'Datum,Beginn,Ende,Raum,Titel'),
      'with Finnish headings': CLEAN.replace(/.*/, 'Päivämäärä,Alkaa,Päättyy,Sali,Otsikko'),
      'with Greek headings': CLEAN.replace(/.*/, 'Ημερομηνία,Έναρξη,Λήξη,Αίθουσα,Τίτλος'),
      'with Ukrainian headings': CLEAN.replace(/.*/, 'Дата,Початок,Кінець,Зала,Назва'),
      'with unknown headings': CLEAN.replace(/.*/, 'Lá,Tús,Críoch,Room,Gig'),
      'with headings missing': CLEAN.replace(/.*/, ',,,Room,Title'),
      'with a space before a quote': CLEAN.replace(',Tides', ', "Tides" '),
      'with lengths for ends': CLEAN.replace('10:15', '0:45').replace('15:00', '1:00'),
      'with the year before the name of the month': CLEAN.replaceAll('-07-', '-Jul-'),
      'with markup': CLEAN.replace('“Kelp”', '<b>&ldquo;Kelp&#x201d;</b>').replace(
        'Tides',
        '[**Tides**](a.html)',
      ),
      'with its headings twice': CLEAN.replace('”\n', '”\n,,,,\nDate,Start,End,Room,Title\n'),
      'with blanks for the date above': CLEAN.replace('2026-07-14,14', ',14'),
      'with the day as a heading':
        'Time,Room,Title\nTuesday 14 July 2026\n9:30-10:15,Café,“Kelp”\n2-3 pm,Hall,Tides\n',
      'with no am or pm': CLEAN.replace('09:30', '9:30').replace('14:00,15:00', '2:00,3:00'),
      'with serial numbers':
        'Start,End,Room,Title\n46217.39583333,0.42708333,Café,“Kelp”\n46217.58333333,0.625,Hall,Tides\n',
      'with rooms as columns':
        'Date,Time,Café,Hall\n2026-07-14,09:30-10:15,“Kelp”,\n,14:00-15:00,,Tides\n',
    }),
  )('%s', (how, text) => {
    const options = how.includes('as columns') ? { columns: { room: '*' } } : {};
    expect(read(text, options).schedule).toEqual(read(CLEAN).schedule);
  });

  test.each([
    '14/07/2026',
    '7/14/26',
    '14.7.2026',
    '2026/7/14',
    '14-Jul-26',
    'Tue, July 14th, 2026',
    'mar. 14 juil. 2026',
    '14 de julio de 2026',
    'Di., 14. Juli 2026',
    '14 lipca 2026',
    '46217',
    'Day 1 - 14 July 2026',
  ])('on %s', (date) => {
    expect(times(`Date;Time;Title\n${date};09:30;Kelp\n`)).toEqual(['2026-07-14T09:30 10:30']);
  });
});

test.each([
  ['11:30 - 1 p.m.', '11:30 13:00'],
  ['12:00 AM to 12:30 AM', '00:00 00:30'],
  ['9h30 à 10h', '09:30 10:00'],
  ['9.30–10.15 Uhr', '09:30 10:15'],
  ['0930-1015', '09:30 10:15'],
  ['noon - 1:00', '12:00 13:00'],
  ['23:00-01:00', '23:00 01:00'],
])('"%s" is %s', (cell, right) => {
  expect(times(`Date,Time,Title\n2026-07-14,${cell},Kelp\n`)).toEqual([`2026-07-14T${right}`]);
});

test('what is ambiguous stops at its line, and the flag that is named settles it', () => {
  const sheet = (date) => `Title,Date,Start\n"Two\nlines",${date},09:00\n`;
  expect(() => read(sheet('03/04/2026'))).toThrow(/plan.csv, line 2: .*--date-order/);
  expect(times(sheet('03/04/2026'), { dateOrder: 'mdy' })).toEqual(['2026-03-04T09:00 10:00']);
  expect(() => read(sheet('2026-03-04'), { timeZone: undefined })).toThrow(/line 2: .*--time-zone/);
  for (const day of ['Day 2', 'Saturday', '4 July']) {
    expect(() => read(sheet(day))).toThrow(/line 2: .*--first-day/);
    expect(times(sheet(day), { firstDay: '2026-07-03' })).toEqual(['2026-07-04T09:00 10:00']);
  }
  expect(() => read(CLEAN.replace('Room,Title', 'Spot,Gig'))).toThrow(/line 1: .*--column title=/);
  expect(read(CLEAN.replace('Title', 'Gig'), { columns: { title: 'gig' } }).schedule).toEqual(
    read(CLEAN).schedule,
  );
  const polish = Buffer.from('Start,Title\n2026-07-04 09:00,Ma\xb3e\n', 'latin1');
  const chinese = Buffer.from('Start,Title\n2026-07-04 09:00,\xb1\xda\xb1\xbc\n', 'latin1');
  expect(() => read(chinese)).toThrow(/line 2: .*--encoding/);
  expect(() => read(polish)).toThrow(/line 2: .*--encoding/);
  expect(read(polish, { encoding: 'windows-1250' }).schedule.sessions[0].title).toBe('Małe');
});

test('a session after midnight belongs to the evening before, however it is dated', () => {
  for (const late of ['2026-07-15,00:30', '2026-07-14,24:30', ',00:30', '2026-07-14,00:30']) {
    const { sessions } = read(`Date,Start,Title\n2026-07-14,23:00,Band\n${late},Disco\n`).schedule;
    expect(sessions[1]).toMatchObject({ start: '2026-07-15T00:30:00Z', day: '2026-07-14' });
    expect(sessions[0].end).toBe(sessions[1].start);
  }
});

test('times that the clocks skip or repeat are placed, and noted', () => {
  const { schedule, notes } = read(
    'Start,Duration,Title\n2026-03-29 02:30,30,Gap\n2026-10-25 02:30,30,Fold\n',
    { timeZone: 'Europe/Berlin' },
  );
  expect(schedule.sessions.map(({ start }) => start)).toEqual([
    '2026-03-29T01:30:00Z',
    '2026-10-25T00:30:00Z',
  ]);
  expect(notes).toEqual([
    expect.stringMatching(/^Line 2: .*forward/),
    expect.stringMatching(/^Line 3: .*twice/),
  ]);
});

test('no row is dropped in silence', () => {
  expect(read(`${CLEAN}2026-07-14,TBD,,Hall,Crabs\n`).notes).toEqual([
    expect.stringMatching(/^Line 4: "Crabs" is left out/),
  ]);
  expect(() => read(`${CLEAN}2026-07-14,9:75,,Hall,Crabs\n`)).toThrow(/line 4: "9:75"/);
  expect(() => read(`${CLEAN}2026-02-30,9:00,,Hall,Crabs\n`)).toThrow(/line 4: "2026-02-30"/);
  expect(() => read(`${CLEAN}2026-07-14,16:00,17:00,Hall,"Cra`)).toThrow(/line 4: .*cut off/);
  expect(() => read(`${CLEAN}2026-07-14,16:00,17`)).toThrow(/line 4: .*cut off/);
});

test('ids outlive a move and a reordering, and are safe as keys', () => {
  const header = 'Id,Start,Room,Title\n';
  const rows = [
    ',2026-07-14 09:00,A,Kelp',
    '7,2026-07-14 10:00,A,Tides',
    '7,2026-07-14 11:00,A,Crabs',
    '__proto__,2026-07-14 12:00,A,Eels',
    ',2026-07-14 13:00,A,Constructor',
  ];
  const before = ids(header + rows.join('\n'));
  const moved = rows
    .toReversed()
    .map((row, index) => row.replace(/14 \d\d:00,A/, `15 1${index}:30,B`));
  expect(ids(header + moved.join('\n'))).toEqual(before);
  expect(new Set(Object.values(before)).size).toBe(5);
  expect(Object.values(before).filter((id) => id in {})).toEqual([]);
  expect(ids(`${header}7.0,2026-07-14 09:00,A,Kelp`)).toEqual({ Kelp: '7' });
  expect(ids(CLEAN.replace('Tides', 'CANCELLED: Tides'))).toEqual(ids(CLEAN));
});

test('a grid whose columns are named like rooms needs no flag', () => {
  const { schedule } = read(
    'Shore Days 2026\n14 July\nTime,Hall A,Hall B\n09:00,Kelp,Tides\n09:45,,Crabs\n',
  );
  expect(schedule.sessions.map(({ title, room, end }) => [title, room, end.slice(11, 16)])).toEqual(
    [
      ['Kelp', 'Hall A', '09:45'],
      ['Tides', 'Hall B', '09:45'],
      ['Crabs', 'Hall B', '10:45'],
    ],
  );
  expect(schedule.title).toBe('Shore Days 2026');
});

test("Sessionize's sheet, with a row for each speaker, gives one session", () => {
  const row = '12,Kelp,Ada Ek,Hall,7/14/2026 9:00 AM,45';
  const { schedule } = read(
    `Session Id,Title,Owner,Room,Scheduled At,Scheduled Duration,FirstName,LastName\n${row},Ada,Ek\n${row},Bo,Li\n`,
  );
  expect(schedule.sessions).toMatchObject([{ id: '12', end: '2026-07-14T09:45:00Z' }]);
  expect(schedule.speakers.map(({ name }) => name)).toEqual(['Ada Ek', 'Bo Li']);
});

test("Outlook's sheet has whole days, and private events that stay private", () => {
  const { schedule, notes } = read(
    'Subject,Start Date,Start Time,End Date,End Time,All day event,Private\nFair,7/14/2026,12:00:00 AM,7/15/2026,12:00:00 AM,True,False\nDentist,7/14/2026,1:00:00 PM,7/14/2026,2:00:00 PM,False,True\n',
  );
  expect(schedule.sessions).toMatchObject([
    { title: 'Fair', allDay: true, end: '2026-07-15T00:00:00Z' },
  ]);
  expect(notes).toEqual([expect.stringMatching(/Line 3: "Dentist" is left out/)]);
});
