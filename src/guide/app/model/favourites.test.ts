import { expect, test } from 'vitest';
import { Plan, readFavourites, remember } from './favourites.ts';
import { event, ids, talk } from './test-event.ts';

const kelp = talk('kelp', '4 10:00', '4 11:00');
const saved = event([kelp]).sessions.map(remember);
const flags = (plan) => [...plan.flags.values()].map(({ kind }) => kind);

test.each([
  ['a new title', event([{ ...kelp, title: 'Kelp!' }]), []],
  ['a new id', event([{ ...kelp, id: '17' }]), []],
  ['a new time', event([talk('kelp', '4 10:30', '4 11:00')]), ['moved']],
  ['a room change by staff', event([kelp], [{ session: 'kelp', room: 'B' }]), ['moved']],
  ['a cancellation', event([{ ...kelp, cancelled: true }]), ['cancelled']],
  ['one by staff', event([kelp], [{ session: 'kelp', cancelled: true }]), ['cancelled']],
])('a favourite survives %s', (_, programme, expected) => {
  const plan = new Plan(saved, programme);
  expect(plan.sessions).toEqual(programme.sessions);
  expect(flags(plan)).toEqual(expected);
});

test('a removed favourite keeps its title until the visitor has taken note', () => {
  const plan = new Plan(saved, event([]));
  expect(plan.flags.get('kelp')).toMatchObject({ kind: 'removed', seen: { title: 'kelp' } });
  expect(plan.acknowledged(plan.flags.get('kelp'))).toEqual([]);
});

test('a cancellation that was noted is flagged again when it is taken back', () => {
  const off = event([kelp], [{ session: 'kelp', cancelled: true }]);
  const plan = new Plan(saved, off);
  const noted = plan.acknowledged(plan.flags.get('kelp'));
  expect(flags(new Plan(noted, off))).toEqual([]);
  expect(flags(new Plan(noted, event([kelp])))).toEqual(['restored']);
});

test('only sessions that want the same minutes clash', () => {
  const programme = event([
    kelp,
    talk('overlapping', '4 10:59', '4 12:00'),
    talk('straight after', '4 11:00', '4 12:00'),
    talk('off', '4 10:00', '4 11:00', { cancelled: true }),
    talk('market', '4 00:00', '5 00:00', { allDay: true }),
  ]);
  const plan = new Plan(programme.sessions.map(remember), programme);
  expect(ids(plan.clashes(programme.byId.get('kelp')))).toEqual(['overlapping']);
});

test('damaged storage loses only what is damaged', () => {
  expect(readFavourites([null, 3, { id: 'mud' }, ...saved])).toEqual(saved);
  expect(readFavourites('kelp')).toEqual([]);
});

test('a new title is flagged, with the old one', () => {
  const plan = new Plan(saved, event([{ ...kelp, title: 'Otters' }]));
  expect(plan.flags.get('kelp')).toMatchObject({ kind: 'renamed', seen: { title: 'kelp' } });
});

test('stars stay put when a guide is written afresh with other ids', () => {
  const tour = (id, hour) => talk(id, `4 ${hour}:00`, `4 ${hour}:30`, { title: 'Tour' });
  const second = remember(event([tour('tour-2', 11)]).sessions[0]);
  const plan = new Plan([second], event([tour('tour', 11), tour('tour-2', 12)]));
  expect([ids(plan.sessions), flags(plan)]).toEqual([['tour'], []]);
  expect(ids(new Plan(saved, event([{ ...kelp, id: 'new', title: 'kelps' }])).sessions)).toEqual([
    'new',
  ]);
  expect(flags(new Plan(saved, event([{ ...kelp, id: 'new', title: 'Eels' }])))).toEqual([
    'removed',
  ]);
});
