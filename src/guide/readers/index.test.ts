import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { MAX_SCHEDULE_BYTES, readSchedule, ScheduleError } from './index.ts';

const read = (source, options = {}) =>
  readSchedule(Buffer.from(source), { name: 'export', timeZone: 'Europe/Berlin', ...options });
const json = (value) => JSON.stringify(value, null, 1);

const [start, end] = ['2026-07-14T09:30:00', '2026-07-14T10:15:00'];
const [title, room, name] = ['Kelp & co', 'Hall', 'Ada Ek'];
const listed = {
  id: '1',
  title,
  room,
  startsAt: start,
  endsAt: end,
  speakers: [{ id: 'a', name }],
};
const EXPORTS = {
  Pentabarf: `<?xml version="1.0"?>\n<schedule><conference><title>Shore</title></conference>\n<day date="2026-07-14"><room name="Hall">\n<event id="1"><start>09:30</start><duration>00:45</duration><title>Kelp &amp; co</title><persons><person id="4">Ada Ek</person></persons><links><link href="javascript:go()">Go</link></links></event></room></day></schedule>`,
  frab: json({
    schedule: {
      conference: {
        days: [
          {
            rooms: {
              Hall: [
                {
                  id: 1,
                  title,
                  date: `${start}+02:00`,
                  duration: '00:45',
                  persons: [{ public_name: name }],
                },
              ],
            },
          },
        ],
      },
    },
  }),
  'the pretalx widget': json({
    talks: [
      { code: 'K', title, start: `${start}+02:00`, end: `${end}+02:00`, room: 3, speakers: ['A'] },
    ],
    rooms: [{ id: 3, name: { en: room } }],
    speakers: [{ code: 'A', name }],
  }),
  'the pretalx API': json({
    next: null,
    results: [
      {
        code: 'K',
        title,
        speakers: [{ code: 'A', name }],
        slot: { start, end, room: { de: room } },
      },
    ],
  }),
  'Sessionize All': json({
    sessions: [{ ...listed, room: undefined, roomId: 3, speakers: ['a'] }],
    rooms: [{ id: 3, name: room }],
    speakers: [{ id: 'a', fullName: name }],
  }),
  'the Sessionize grid': json([{ rooms: [{ name: room, sessions: [listed] }] }]),
  'the Sessionize list': json([{ sessions: [listed] }, { sessions: [listed] }]),
  iCalendar:
    'BEGIN:VCALENDAR\nPRODID:pretalx\nBEGIN:VEVENT\nUID:1\nDTSTART;TZID=Europe/Berlin:20260714T093000\nDTEND:20260714T081500Z\nRRULE:FREQ=DAILY;COUNT=1\nLOCATION:Hall\nSUMMARY:Kelp & co - Ada Ek\nEND:VEVENT\nEND:VCALENDAR',
  "Sched's sheet":
    'event_key,name,active,event_start,event_end,venue,speakers\n1,Kelp & co,Y,7/14/2026 9:30 AM,7/14/2026 10:15 AM,Hall,Ada Ek',
};

test.each(Object.entries(EXPORTS))('%s is told from its content', (_, source) => {
  expect(read(source).schedule).toMatchObject({
    sessions: [
      {
        title,
        room,
        start: '2026-07-14T07:30:00Z',
        end: '2026-07-14T08:15:00Z',
        day: '2026-07-14',
      },
    ],
    speakers: [{ name }],
    rooms: [room],
  });
});

test('an export that is cut off anywhere is an error, and never a shorter programme', () => {
  for (const source of [EXPORTS.Pentabarf, EXPORTS.frab, EXPORTS.iCalendar]) {
    for (let length = 0; length < source.length; length++) {
      expect(() => read(source.slice(0, length))).toThrow(ScheduleError);
    }
    expect(() => read(source.slice(0, -30))).toThrow(/line \d+: .*cut off/);
  }
});

test('offsets give a zone, and local times stop at their line', () => {
  const unaided = { timeZone: undefined };
  expect(read(EXPORTS.frab.replace('+02:00', '+05:30'), unaided).schedule.timeZone).toBe(
    'Asia/Kolkata',
  );
  expect(() => read(EXPORTS.Pentabarf, unaided)).toThrow(/line 4: .*--time-zone/);
  expect(() => read(EXPORTS['Sessionize All'], unaided)).toThrow(/line 3: .*--time-zone/);
});

test('a link that runs script is left out, with a note', () => {
  expect(read(EXPORTS.Pentabarf)).toMatchObject({
    notes: [expect.stringMatching(/^Line 4: A link is left out/)],
  });
  expect(read(EXPORTS.Pentabarf).details.sessions).toEqual({});
});

test.each([
  ['%PDF-1.7', /a PDF/],
  ['<rss version="2.0"></rss>', /an RSS feed/],
  ['{"users":[]}', /JSON holds no list of sessions.*"users"/],
  ['<!DOCTYPE html><html>', /web page/],
  ['<!DOCTYPE schedule [\n<!ENTITY a "b">]><schedule>&a;</schedule>', /line 2: .*XML entities/],
  ['{"next":"?page=2","results":[{"slot":null}]}', /one page of several/],
  [' \n', /empty/],
])('%j is refused with advice', (source, message) => {
  expect(() => read(source)).toThrow(message);
});

test('a file over 50 MB is refused', () => {
  expect(() => readSchedule(new Uint8Array(MAX_SCHEDULE_BYTES + 1), { name: 'x' })).toThrow(
    /50 MB/,
  );
});

test('a wrong option is told from a wrong file', () => {
  for (const option of [
    { timeZone: 'BST' },
    { dateOrder: 'ymd' },
    { firstDay: 'soon' },
    { encoding: 'morse' },
    { columns: { colour: 'A' } },
  ]) {
    expect(() => read(EXPORTS["Sched's sheet"], option)).toThrow(
      expect.objectContaining({ isWrongCall: true }),
    );
  }
});

test('Intl is asked about days, and not about sessions', () => {
  const format = vi.spyOn(Intl.DateTimeFormat.prototype, 'format', 'get');
  const rows = Array.from(
    { length: 500 },
    (_, index) => `2031-05-06 1${index % 10}:${10 + (index % 47)},Talk`,
  );
  expect(read(['Start,Title', ...rows].join('\n')).schedule.sessions).toHaveLength(500);
  expect(format.mock.calls.length).toBeLessThan(10);
  format.mockRestore();
});

test('a damaged file gives a sound schedule or a ScheduleError, and never a crash', () => {
  const scrap = fc.oneof(
    fc.string({ maxLength: 4 }),
    fc.constantFrom(
      '',
      'null',
      '[]',
      '{}',
      '__proto__',
      'constructor',
      '0',
      '-1',
      '0000',
      '99999999',
      '1e400',
      '\n',
      '"',
      '24',
      'é',
    ),
  );
  const damaged = fc
    .tuple(
      fc.constantFrom(...Object.values(EXPORTS)),
      fc.array(fc.tuple(fc.nat(), scrap), { minLength: 1, maxLength: 3 }),
    )
    .map(([source, edits]) => {
      const tokens = source.match(/\w+|\s+|\W/g);
      for (const [at, text] of edits) tokens[at % tokens.length] = text;
      return tokens.join('');
    });
  const check = (source, timeZone) => {
    let sessions;
    try {
      ({ sessions } = read(source, { timeZone }).schedule);
    } catch (error) {
      if (error instanceof ScheduleError) return;
      throw error;
    }
    for (const session of sessions) {
      expect(session.id).toMatch(/^[a-z\d][\w-]*$/i);
      expect(Date.parse(session.end)).toBeGreaterThanOrEqual(Date.parse(session.start));
    }
  };
  const sources = fc.oneof({ arbitrary: damaged, weight: 8 }, fc.uint8Array(), fc.json());
  fc.assert(fc.property(sources, fc.constantFrom(undefined, 'Europe/Berlin'), check), {
    seed: 1,
    numRuns: 600,
  });
});
