import { expect, test } from 'vitest';
import { event, talk } from './test-event.ts';
import { layOut } from './timetable.ts';

test('no session covers another, and a break with no room spans them all', () => {
  const { sessions, rooms } = event([
    talk('kelp', '4 10:00', '4 11:00'),
    talk('double-booked', '4 10:30', '4 11:00'),
    talk('long', '4 10:00', '4 12:00', { room: 'B' }),
    talk('mud', '4 11:00', '4 12:00'),
    talk('lunch', '4 12:00', '4 13:00', { room: null }),
  ]);
  const { columns, cells } = layOut(sessions, rooms);
  expect(columns).toEqual(['A', 'A', 'B']);
  expect(Object.fromEntries(cells)).toEqual({
    kelp: { column: 0, from: 0, to: 2 },
    'double-booked': { column: 1, from: 1, to: 2 },
    mud: { column: 0, from: 2, to: 3 },
    long: { column: 2, from: 0, to: 3 },
    lunch: { column: null, from: 3, to: 4 },
  });
});
