import { expect, test } from 'vitest';
import { readSchedule } from './index.ts';

const read = (rows, before) =>
  readSchedule(
    Buffer.from(`Start,Room,Title\n${rows.map((row) => `2026-07-14 ${row}`).join('\n')}`),
    {
      name: 'plan.csv',
      timeZone: 'UTC',
      before,
    },
  ).schedule;
const ids = ({ sessions }) => sessions.map(({ id }) => id);

const ROWS = ['09:00,A,Kelp forrests', '10:00,A,Tour', '11:00,A,Tour', '12:00,A,Tour'];
const first = read(ROWS);

test('the same sheet keeps its ids', () => {
  expect(ids(first)).toEqual([
    expect.stringMatching(/^kelp-forrests-/),
    'tour',
    'tour-2',
    'tour-3',
  ]);
  expect(read(ROWS, first)).toEqual(first);
});

test('a mended title keeps its id, also when it moves, and again in the next guide', () => {
  for (const row of ['09:00,A,Kelp forests', '08:00,B,Kelp forests']) {
    const rows = ROWS.with(0, row);
    expect(ids(read(rows, read(rows, first)))).toEqual(ids(first));
  }
});

test('another talk in the same slot is new', () => {
  expect(ids(read(ROWS.with(0, '09:00,A,Eels'), first))[0]).toBe('eels');
});

test('of several with one title, each keeps its own when one goes, comes or moves', () => {
  expect(ids(read(ROWS.toSpliced(1, 1), first)).slice(1)).toEqual(['tour-2', 'tour-3']);
  expect(ids(read([...ROWS, '09:30,A,Tour'], first)).slice(1)).toEqual([
    'tour-4',
    'tour',
    'tour-2',
    'tour-3',
  ]);
  expect(ids(read(ROWS.with(1, '13:00,A,Tour'), first)).slice(1)).toEqual([
    'tour-2',
    'tour-3',
    'tour',
  ]);
});
