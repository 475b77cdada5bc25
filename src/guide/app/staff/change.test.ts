import { expect, test } from 'vitest';
import { Clock } from '../model/clock.ts';
import { changeOf, endAfter, fieldsOf } from './change.ts';

const clock = new Clock('America/New_York', 'en');
const talk = {
  id: 'talk',
  room: 'Hall A',
  startMs: Date.parse('2027-03-13T15:00Z'),
  endMs: Date.parse('2027-03-13T15:45Z'),
};
const typed = (fields) => changeOf({ ...fieldsOf(talk, clock), ...fields }, talk, clock);

test('a change holds only what was changed', () => {
  expect(typed({ room: ' Hall B ' })).toEqual({ session: 'talk', room: 'Hall B' });
  expect(typed({ cancelled: true, note: 'Fog.' })).toEqual({
    session: 'talk',
    cancelled: true,
    note: 'Fog.',
  });
  expect(typed({ end: '2027-03-13T11:00' })).toEqual({
    session: 'talk',
    end: '2027-03-13T16:00:00.000Z',
  });
});

test("times are the venue's, also across a change of its clocks", () => {
  const start = '2027-03-14T01:30';
  const end = endAfter(start, talk.endMs - talk.startMs, clock);
  expect(end).toBe('2027-03-14T03:15');
  expect(typed({ start, end })).toEqual({
    session: 'talk',
    start: '2027-03-14T06:30:00.000Z',
    end: '2027-03-14T07:15:00.000Z',
  });
});

test.each([
  [{}, 'nothing'],
  [{ note: '  ' }, 'nothing'],
  [{ room: ' ' }, 'noRoom'],
  [{ start: '' }, 'noTime'],
  [{ end: '0020-03-13T11:00' }, 'noTime'],
  [{ end: '2027-03-13T10:00' }, 'backwards'],
  [{ end: '2027-03-14T02:30' }, 'skipped'],
])('%j is refused as %s', (fields, fault) => {
  expect(typed(fields)).toBe(fault);
});
