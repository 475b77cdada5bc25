import fc from 'fast-check';
import ICAL from 'ical.js';
import { expect, test } from 'vitest';
import { writeCalendar } from './calendar.ts';
import { at, event, talk } from './test-event.ts';

const options = { title: 'Fair', url: 'https://fair.example/', nowMs: 0, describe: () => '' };
const write = (...sessions) => writeCalendar(event(sessions).sessions, options);
const read = (text) =>
  new ICAL.Component(ICAL.parse(text)).getAllSubcomponents('vevent').map((e) => new ICAL.Event(e));

test('a calendar reads back the times, the room and a cancellation', () => {
  const [kelp] = read(write(talk('kelp', '4 10:00', '4 11:00', { room: 'A; B', cancelled: true })));
  expect(kelp).toMatchObject({ uid: 'kelp@fair.example/', location: 'A; B' });
  expect(kelp.startDate.toUnixTime() * 1000).toBe(at('4 10:00'));
  expect(kelp.duration.toString()).toBe('PT1H');
  expect(kelp.component.getFirstPropertyValue('status')).toBe('CANCELLED');
});

test("an all-day session keeps the venue's dates", () => {
  const [market] = read(
    write(talk('market', '4 00:00', '6 00:00', { allDay: true, day: '2026-07-04' })),
  );
  expect([market.startDate, market.endDate].map(String)).toEqual(['2026-07-04', '2026-07-06']);
});

test('any title comes back whole, in lines of at most 75 octets, and adds no event', () => {
  const piece = fc.constantFrom(...'a ,;\\n"ü語🐙\n:', '\nEND:VEVENT\nBEGIN:VEVENT\n');
  const titles = fc.string({ unit: piece, minLength: 1, maxLength: 200, size: 'max' });
  const holds = (middle) => {
    const title = `<${middle}>`;
    const text = Buffer.from(write(talk('kelp', '4 10:00', '4 11:00', { title }))).toString();
    expect(read(text).map(({ summary }) => summary)).toEqual([title]);
    const isBad = (line) => Buffer.byteLength(line) > 75 || /[\r\n]/.test(line);
    expect(text.split('\r\n').filter(isBad)).toEqual([]);
  };
  fc.assert(fc.property(titles, holds), { seed: 5545 });
});

test('a lone carriage return is a line break, and other control characters go', () => {
  const [kelp] = read(write(talk('kelp', '4 10:00', '4 11:00', { title: 'a\rb\0c' })));
  expect(kelp.summary).toBe('a\nbc');
});
