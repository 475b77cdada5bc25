import { isRewording } from '../likeness.ts';
import type { Schedule, Session } from '../schedule.ts';
import { fold, groupBy } from './text.ts';

type Known = Pick<Session, 'title' | 'start' | 'room' | 'day' | 'speakers'>;

const title = (session: Known): string => fold(session.title);
const place = ({ start, room }: Known): string => `${start} ${room}`;
const voices = ({ speakers }: Known): string => speakers.toSorted().join();

/** From the surest sign that two sessions are one to the least sure. */
const SIGNS: { keyOf: (session: Known) => string; agree?: (a: Known, b: Known) => boolean }[] = [
  { keyOf: (each) => `${title(each)} ${place(each)} ${voices(each)}` },
  { keyOf: (each) => `${title(each)} ${place(each)}` },
  { keyOf: (each) => `${title(each)} ${each.start}` },
  { keyOf: (each) => `${title(each)} ${voices(each)} ${each.day} ${each.room}` },
  { keyOf: (each) => `${title(each)} ${voices(each)} ${each.day}` },
  { keyOf: (each) => `${title(each)} ${voices(each)}` },
  { keyOf: title },
  {
    keyOf: place,
    agree: (a, b) => isRewording(a.title, b.title) || (voices(a) !== '' && voices(a) === voices(b)),
  },
  { keyOf: voices, agree: (a, b) => isRewording(a.title, b.title) },
];
/** A larger group of candidates is not searched for likenesses. */
const MAX_COMPARED = 200;

/**
 * Gives each session that has no id of its own the one that it had in the last guide, since
 * visitors' stars hang on it. `ids` are those that the sessions would have in a first guide.
 */
export function withEarlierIds(
  sessions: Known[],
  ids: string[],
  isOwn: boolean[],
  before: Schedule,
): string[] {
  const kept = new Map(ids.flatMap((id, index) => (isOwn[index] ? [[index, id] as const] : [])));
  const taken = new Set(kept.values());
  for (const { keyOf, agree } of SIGNS) {
    const old = groupBy(before.sessions.filter(({ id }) => !taken.has(id)).reverse(), keyOf);
    sessions.forEach((session, index) => {
      const group = kept.has(index) ? [] : (old.get(keyOf(session)) ?? []);
      if (agree && group.length > MAX_COMPARED) return;
      const at = group.findLastIndex((other) => agree?.(other, session) ?? true);
      const [match] = at < 0 ? [] : group.splice(at, 1);
      if (!match) return;
      kept.set(index, match.id);
      taken.add(match.id);
    });
  }
  // A new session never takes the id of one that has gone, and with it that one's stars.
  for (const { id } of before.sessions) taken.add(id);
  return ids.map((id, index) => {
    let free = kept.get(index);
    for (let count = 1; free === undefined; count++) {
      const candidate = count === 1 ? id : `${id}-${count}`;
      if (!taken.has(candidate)) free = candidate;
    }
    taken.add(free);
    return free;
  });
}
