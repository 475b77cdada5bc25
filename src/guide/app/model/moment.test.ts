import { expect, test } from 'vitest';
import { momentOf } from './moment.ts';
import { at, clock, event, ids, talk } from './test-event.ts';

const fair = event([
  talk('opening', '4 10:00', '4 11:00'),
  talk('off', '4 12:00', '4 12:30', { cancelled: true }),
  talk('kelp', '4 12:30', '4 13:00'),
  talk('mud', '4 13:00', '4 14:00'),
  talk('boats', '4 13:00', '4 14:00', { room: 'B' }),
  talk('party', '4 23:00', '5 02:00', { room: 'C' }),
  talk('market', '5 00:00', '6 00:00', { room: null, allDay: true, day: '2026-07-05' }),
  talk('swim', '5 09:00', '5 10:00'),
  talk('closing', '7 09:00', '7 10:00'),
]);

function on(when, programme = fair) {
  const { running, next, ongoing, ...rest } = momentOf(programme, at(when), clock.dayOf(at(when)));
  return { ...rest, running: ids(running), next: ids(next), ongoing: ids(ongoing) };
}

test.each([
  ['1 12:00', { phase: 'before', day: '2026-07-04', next: ['opening'] }],
  ['4 10:00', { phase: 'during', running: ['opening'], next: ['off', 'kelp', 'boats'] }],
  ['4 11:00', { phase: 'pause', running: [], resumesAtMs: at('4 12:30') }],
  ['4 12:10', { phase: 'pause', running: [] }],
  ['5 01:00', { phase: 'during', day: '2026-07-04', running: ['party'], next: ['swim'] }],
  ['5 03:00', { phase: 'between', day: '2026-07-05' }],
  ['5 15:00', { phase: 'during', day: '2026-07-05', running: [], ongoing: ['market'] }],
  ['6 12:00', { phase: 'between', day: '2026-07-07', next: ['closing'] }],
  ['7 10:00', { phase: 'after', day: '2026-07-04', next: [] }],
])('at %s', (when, expected) => {
  expect(on(when)).toMatchObject(expected);
});

test('with no rooms, all that starts soon is next', () => {
  const room = null;
  const talks = ['10', '11', '15'].map((h) => talk(h, `4 ${h}:00`, `4 ${h}:30`, { room }));
  expect(on('4 09:00', event(talks)).next).toEqual(['10', '11']);
});
