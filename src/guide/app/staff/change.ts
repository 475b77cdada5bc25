import type { Session } from '../../schedule.ts';
import { MARKS, type SessionChange } from '../../staff-posts.ts';
import { DAY_MS, type Clock } from '../model/clock.ts';
import type { Entry } from '../model/programme.ts';

/** The form for a session's change, as typed. Times are the venue's, as `2026-07-04T11:30`. */
export interface ChangeFields {
  room: string;
  start: string;
  end: string;
  cancelled: boolean;
  full: boolean;
  delayed: boolean;
  note: string;
}

export type ChangeFault = 'noRoom' | 'noTime' | 'skipped' | 'backwards' | 'nothing';

/** A date input takes any year, and one that is half typed is 0002 or 0020. */
const isWall = (text: string): boolean => /^2\d{3}-\d\d-\d\dT\d\d:\d\d$/.test(text);

export function fieldsOf(session: Entry, clock: Clock): ChangeFields {
  return {
    room: session.room ?? '',
    start: clock.wall(session.startMs),
    end: clock.wall(session.endMs),
    cancelled: Boolean(session.cancelled),
    full: Boolean(session.full),
    delayed: Boolean(session.delayed),
    note: session.note ?? '',
  };
}

/** The end that keeps a session's length when it starts at `start`. */
export function endAfter(start: string, lengthMs: number, clock: Clock): string | undefined {
  return isWall(start) ? clock.wall(clock.instant(start) + lengthMs) : undefined;
}

/**
 * Only what differs from `base`, the session without this phone's post, so that a later correction
 * of the rest still shows. A mark that `current` has is taken off in so many words, to be announced.
 */
export function changeOf(
  fields: ChangeFields,
  base: Entry,
  clock: Clock,
  current = base,
): SessionChange | ChangeFault {
  const before = fieldsOf(base, clock);
  const change: SessionChange = { session: base.id };
  const [room, note] = [fields.room.trim(), fields.note.trim()];
  if (room !== before.room) {
    if (!room) return 'noRoom';
    change.room = room;
  }
  if (fields.start !== before.start || fields.end !== before.end) {
    const walls = [fields.start, fields.end];
    if (!walls.every(isWall)) return 'noTime';
    if (walls.some((wall) => clock.wall(clock.instant(wall)) !== wall)) return 'skipped';
    const startMs = fields.start === before.start ? base.startMs : clock.instant(fields.start);
    const endMs = clock.instant(fields.end);
    if (endMs <= startMs) return 'backwards';
    if (startMs !== base.startMs) change.start = new Date(startMs).toISOString();
    change.end = new Date(endMs).toISOString();
  }
  for (const mark of MARKS)
    if (fields[mark] !== before[mark] || fields[mark] !== Boolean(current[mark]))
      change[mark] = fields[mark];
  if (note && note !== before.note) change.note = note;
  return Object.keys(change).length > 1 ? change : 'nothing';
}

/** A time of a change that lies over a day outside the event, and so may be mistyped. */
export function strayTimeIn(
  { start, end }: SessionChange,
  sessions: Session[],
): number | undefined {
  const isNear = (ms: number): boolean =>
    sessions.some(
      (each) => Date.parse(each.start) - DAY_MS <= ms && ms <= Date.parse(each.end) + DAY_MS,
    );
  return [start, end].flatMap((time) => (time ? Date.parse(time) : [])).find((ms) => !isNear(ms));
}
