import { expect, test } from 'vitest';
import { readPosts } from './posts.ts';
import { at, event, ids, iso, talk } from './test-event.ts';

const sessions = [talk('kelp', '4 10:00', '4 10:45'), talk('mud', '4 11:00', '4 12:00')];

test('a session that staff move keeps its length, and takes its place in the order', () => {
  const programme = event(sessions, [{ session: 'kelp', start: iso('5 09:00'), room: 'Tent' }]);
  expect(ids(programme.sessions)).toEqual(['mud', 'kelp']);
  expect(programme.byId.get('kelp')).toMatchObject({
    day: '2026-07-05',
    endMs: at('5 09:45'),
    was: { room: 'A', startMs: at('4 10:00') },
  });
  expect(programme.rooms).toEqual(['A', 'Tent']);
});

test('changes add up, the newer wins, and one that undoes another leaves no mark', () => {
  const older = { session: 'kelp', room: 'B', note: 'Flooded' };
  expect(event(sessions, [{ session: 'kelp', room: 'C' }, older]).sessions[0]).toMatchObject({
    room: 'C',
    note: 'Flooded',
    was: { room: 'A' },
  });
  expect(event(sessions, [{ session: 'kelp', room: 'A' }, older]).sessions[0].was).toBeUndefined();
});

test('a change to an unknown session, or an end before the start, moves nothing', () => {
  const changes = [
    { session: 'gone', room: 'B' },
    { session: 'kelp', end: iso('4 09:00') },
  ];
  expect(event(sessions, changes).sessions).toMatchObject([
    { id: 'kelp', endMs: at('4 10:45'), was: undefined },
    { id: 'mud' },
  ]);
});

const post = (topic, content, more = {}) => ({
  topic,
  content,
  postedAt: 1,
  editedAt: null,
  ...more,
});

test.each([
  ['announcement', null],
  ['announcement', 'Hello'],
  ['announcement', { text: ' ' }],
  ['announcement', { text: { toString: 1 } }],
  ['session-change', { room: 'B' }],
  ['session-change', { session: 'kelp' }],
  ['session-change', { session: 'kelp', cancelled: 'no' }],
  ['session-change', { session: 'kelp', room: 7, note: 'Moved' }],
  ['session-change', { session: 'kelp', room: 'B', start: '2026-07-04T10:00' }],
  ['session-change', { session: 'kelp', start: '2026-13-04T10:00:00Z' }],
  ['session-change', { session: 'kelp', start: iso('4 11:00'), end: iso('4 10:00') }],
  ['poll', { text: 'Tea?' }],
])('a bulletin that makes no sense is left out: %s %j', (topic, content) => {
  expect(readPosts([post(topic, content)])).toEqual([]);
});

test('an edit brings a post to the top, and unknown fields are dropped', () => {
  const posts = readPosts([
    post('announcement', { text: 'Tea' }, { postedAt: 5 }),
    post('session-change', { session: 'kelp', room: ' B ', title: 'Other' }, { editedAt: 9 }),
  ]);
  expect(posts.map(({ content }) => content)).toEqual([
    { session: 'kelp', room: 'B' },
    { text: 'Tea' },
  ]);
});

test('a session is on each day that it runs, but a night is one day', () => {
  const { days, byId } = event([
    talk('hack', '2 10:00', '4 16:00'),
    talk('party', '5 23:00', '6 06:00'),
  ]);
  expect(days).toEqual(['2026-07-02', '2026-07-03', '2026-07-04', '2026-07-05']);
  expect([byId.get('hack').lastDay, byId.get('party').lastDay]).toEqual(['2026-07-04', undefined]);
});
