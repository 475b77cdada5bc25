import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSchedule } from './index.ts';

const folder = process.env.HOPCACHE_REAL_DATA;
const bytesOf = (file) => readFileSync(join(folder, 'schedules', file));
const read = (file, options = {}) => readSchedule(bytesOf(file), { name: 'export', ...options });

describe.skipIf(!folder)('real exports', () => {
  const expected = folder ? JSON.parse(bytesOf('expected.json').toString()) : {};

  test.each(Object.entries(expected))('%s gives the values of a separate parser', (file, right) => {
    const { sessions, rooms, timeZone, firstStart, timeZoneMustBeSupplied } = right;
    if (timeZoneMustBeSupplied) expect(() => read(file)).toThrow(/line \d+: .*--time-zone/);
    const { schedule } = read(file, timeZoneMustBeSupplied ? { timeZone } : {});
    expect({
      sessions: new Set(schedule.sessions.map(({ id }) => id)).size,
      rooms: schedule.rooms.length,
      timeZone: schedule.timeZone,
      firstStart: schedule.sessions[0].start,
    }).toEqual({ sessions, rooms, timeZone, firstStart });
  });

  test('one event is the same programme as XML, JSON and iCalendar', () => {
    const [xml, json, ics] = ['xml', 'json', 'ics'].map((ending) =>
      read(`good-2025.pretalx.${ending}`).schedule.sessions.map((each) => [
        each.title,
        each.start,
        each.end,
        each.room,
        each.day,
      ]),
    );
    expect(json).toEqual(xml);
    expect(ics).toEqual(xml);
  });
});

describe.skipIf(!folder)('files that are easy to misread', () => {
  const bytes = (file) => readFileSync(join(folder, 'misread', file));
  const expected = folder ? JSON.parse(bytes('expected.json').toString()) : {};

  test.each(Object.entries(expected))('%s', (name, { timeZone, flags, sessions }) => {
    const { schedule } = readSchedule(bytes(name), { name, timeZone, firstDay: flags[1] });
    const nameOf = (id) => schedule.speakers.find((speaker) => speaker.id === id).name;
    const got = schedule.sessions.map((each) => ({
      track: null,
      ...each,
      speakers: each.speakers.map(nameOf),
    }));
    const byTitle = (a, b) => a.title.localeCompare(b.title);
    expect(got.sort(byTitle)).toMatchObject(sessions.toSorted(byTitle));
  });
});
