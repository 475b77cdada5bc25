import { createHash } from 'node:crypto';
import { fold, groupBy } from './text.ts';

const digest = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, 8);

/** The same text if it is safe as a key, a folder's name and a part of a URL; else one made of it. */
export function safeId(text: string): string {
  if (/^[A-Za-z0-9][\w-]{0,63}$/.test(text) && !(text in Object.prototype)) return text;
  const words =
    fold(text)
      .slice(0, 40)
      .match(/[a-z0-9]+/g) ?? [];
  return [...words, digest(text)].join('-');
}

export interface Identity {
  /** The file's own id, or ''. */
  given: string;
  title: string;
  speakers: string;
  day: string;
}

/**
 * Ids for sessions that are in order of time. An id rests on as little as tells its session from
 * the others, and last of all on what organisers change most: the time and the room.
 */
export function sessionIds(sessions: Identity[]): string[] {
  const named = sessions.map((session) => ({
    ...session,
    id: safeId(session.given || fold(session.title) || 'session'),
  }));
  const sharing = (): (typeof named)[] =>
    [...groupBy(named, ({ id }) => id).values()].filter((group) => group.length > 1);
  const marks: ((session: Identity) => string)[] = [
    ({ title }) => digest(fold(title)),
    ({ speakers }) => digest(fold(speakers)),
    ({ day }) => day,
  ];
  for (const markOf of marks) {
    for (const group of sharing()) {
      if (new Set(group.map(markOf)).size === 1) continue;
      for (const session of group) session.id += `-${markOf(session)}`;
    }
  }
  const taken = new Set(named.map(({ id }) => id));
  for (const group of sharing()) {
    let count = 1;
    for (const session of group.slice(1)) {
      while (taken.has(`${session.id}-${count + 1}`)) count++;
      session.id += `-${++count}`;
      taken.add(session.id);
    }
  }
  return named.map(({ id }) => id);
}
