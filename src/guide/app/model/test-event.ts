import type { Schedule, Session } from '../../schedule.ts';
import type { SessionChange } from '../../staff-posts.ts';
import { Clock } from './clock.ts';
import { Programme } from './programme.ts';

/** For tests: an event in Berlin, in July 2026. */
export const clock = new Clock('Europe/Berlin', 'en-GB');

/** `4 10:00` is ten in the morning of the 4th, at the venue. */
export const at = (when: string): number => clock.instant(`2026-07-0${when.replace(' ', 'T')}`);
export const iso = (when: string): string => new Date(at(when)).toISOString();

export function talk(id: string, start: string, end: string, more: Partial<Session> = {}): Session {
  const times = { start: iso(start), end: iso(end), day: clock.dayOf(at(start)) };
  return { id, title: id, room: 'A', speakers: [], ...times, ...more };
}

export function event(
  sessions: Session[],
  changes: SessionChange[] = [],
  more: Partial<Schedule> = {},
): Programme {
  const rooms = [...new Set(sessions.flatMap(({ room }) => room ?? []))].sort();
  const rest = { title: 'Fair', timeZone: clock.zone, speakers: [], tracks: [], ...more };
  return new Programme({ format: 1, sessions, rooms, ...rest }, changes, clock);
}

export const ids = (items: { id: string }[]): string[] => items.map(({ id }) => id);
