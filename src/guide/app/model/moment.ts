import { HOUR_MS } from './clock.ts';
import type { Entry, Programme } from './programme.ts';

/** Longer than this, a session is something to drop in on, such as an exhibition. */
const LONG_MS = 4 * HOUR_MS;
/** How far past the very next session "next" looks. */
const HORIZON_MS = 1.5 * HOUR_MS;

/** How the event stands at one instant. */
export interface Moment {
  /** `pause` is a gap within a day, and `between` the gap from one day to the next. */
  phase: 'before' | 'during' | 'pause' | 'between' | 'after';
  /** The day that is under way, or else the next; after the event, its first. */
  day: string;
  running: Entry[];
  ongoing: Entry[];
  /** The next session of each room. */
  next: Entry[];
  /** When the next session that is not cancelled starts. */
  resumesAtMs?: number;
}

const isLong = (entry: Entry): boolean =>
  Boolean(entry.allDay) || entry.endMs - entry.startMs > LONG_MS;

/** `today` is the programme's day at `nowMs`. */
export function momentOf(programme: Programme, nowMs: number, today: string): Moment {
  const { sessions, rooms, days } = programme;
  const begun = sessions.filter((entry) => entry.startMs <= nowMs && !entry.cancelled);
  const current = begun.filter(({ endMs }) => nowMs < endMs);
  const rank = ({ room }: Entry): number => (room ? rooms.indexOf(room) : rooms.length);
  const running = current.filter((entry) => !isLong(entry)).sort((a, b) => rank(a) - rank(b));

  const coming = sessions.filter(({ startMs }) => startMs > nowMs);
  const held = coming.filter(({ cancelled }) => !cancelled);
  const first = held.find(({ allDay, day }) => !allDay && day === held[0]?.day) ?? held[0];
  const taken = new Set<string>();
  const next = coming.filter(({ startMs, room, cancelled, allDay }) => {
    if (!first || startMs > first.startMs + HORIZON_MS || (room && taken.has(room))) return false;
    // Those who meant to go to a cancelled session need to see it, and what follows it too.
    if (room && !cancelled && !allDay) taken.add(room);
    return true;
  });

  const lastDay = begun.at(-1)?.day;
  const isSameDay = first?.day === lastDay && first?.day === today;
  let phase: Moment['phase'] = isSameDay ? 'pause' : 'between';
  if (running.length > 0 || current.some(({ day }) => day === today)) phase = 'during';
  else if (!first) phase = current.length > 0 ? 'during' : 'after';
  else if (begun.length === 0) phase = 'before';

  const dayUnderWay = days.includes(today) ? today : lastDay;
  const day = (phase === 'during' ? dayUnderWay : first?.day) ?? days[0] ?? today;
  return {
    phase,
    day,
    running,
    ongoing: current.filter(isLong),
    next,
    resumesAtMs: first?.startMs,
  };
}
