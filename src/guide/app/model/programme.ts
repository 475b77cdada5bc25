import type { Schedule, Session, Speaker } from '../../schedule.ts';
import type { SessionChange } from '../../staff-posts.ts';
import { DAY_MS, HOUR_MS, type Clock } from './clock.ts';

/** When and where a session is. */
export interface Placing {
  startMs: number;
  endMs: number;
  room: string | null;
}

/** A session as it now stands. */
export interface Entry extends Session, Placing {
  /** As scheduled, if staff have moved it. */
  was?: Placing;
  /** From staff. */
  note?: string;
  full?: boolean;
  delayed?: boolean;
  /** The programme's day on which it ends, if it runs over several. */
  lastDay?: string;
}

/** A party that goes on past dawn is still one night's. */
const OVERNIGHT_MS = 12 * HOUR_MS;
/** An exhibition of months does not make each of them a day of the event. */
const MOST_DAYS_MS = 14 * DAY_MS;

export const isOn = ({ day, lastDay = day }: Entry, date: string): boolean =>
  day <= date && date <= lastDay;

/** A schedule may give several, as "de, en". */
export const languagesOf = ({ language = '' }: Session): string[] =>
  language.split(/ *[,;/] */).filter(Boolean);

function lastDayOf({ allDay, day, startMs, endMs }: Entry, clock: Clock): string | undefined {
  if (endMs - startMs <= OVERNIGHT_MS) return undefined;
  const last = allDay ? clock.dateOf(endMs - 1) : clock.dayOf(endMs - 1);
  return last > day ? last : undefined;
}

function daysOf({ day, lastDay = day }: Entry): string[] {
  const [fromMs, toMs] = [Date.parse(day), Date.parse(lastDay)];
  const days = [day];
  for (let ms = fromMs + DAY_MS; ms <= toMs && toMs - fromMs < MOST_DAYS_MS; ms += DAY_MS)
    days.push(new Date(ms).toISOString().slice(0, 10));
  return days;
}

export const isMoved = (a: Placing, b: Placing): boolean =>
  a.startMs !== b.startMs || a.endMs !== b.endMs || a.room !== b.room;

function apply(entry: Entry, change: SessionChange, clock: Clock): Entry {
  const startMs = change.start ? Date.parse(change.start) : entry.startMs;
  const askedEndMs = Date.parse(change.end ?? '');
  const endMs = askedEndMs >= startMs ? askedEndMs : startMs + entry.endMs - entry.startMs;
  const changed: Entry = {
    ...entry,
    startMs,
    endMs,
    start: new Date(startMs).toISOString(),
    end: new Date(endMs).toISOString(),
    room: change.room ?? entry.room,
    cancelled: (change.cancelled ?? entry.cancelled) || undefined,
    full: change.full ?? entry.full,
    delayed: change.delayed ?? entry.delayed,
    note: change.note ?? entry.note,
  };
  if (startMs !== entry.startMs) {
    changed.allDay = undefined;
    // A short move keeps the organiser's idea of where the day ends.
    const day = clock.dayOf(startMs);
    if (entry.allDay || day !== clock.dayOf(entry.startMs)) changed.day = day;
  }
  const scheduled = entry.was ?? entry;
  changed.was = isMoved(changed, scheduled) ? scheduled : undefined;
  return changed;
}

/** The schedule with the staff's changes applied, and indexed. */
export class Programme {
  readonly schedule: Schedule;
  /** By start, then in the organiser's order of rooms. */
  readonly sessions: Entry[];
  readonly byId = new Map<string, Entry>();
  readonly speakers: Map<string, Speaker>;
  readonly colours: Map<string, string | undefined>;
  readonly days: string[];
  readonly rooms: string[];

  /** `changes` are the newest first. Where two set the same field, the newer wins. */
  constructor(schedule: Schedule, changes: SessionChange[], clock: Clock) {
    this.schedule = schedule;
    for (const session of schedule.sessions) {
      const times = { startMs: Date.parse(session.start), endMs: Date.parse(session.end) };
      this.byId.set(session.id, { ...session, ...times });
    }
    for (const change of [...changes].reverse()) {
      const entry = this.byId.get(change.session);
      if (entry) this.byId.set(entry.id, apply(entry, change, clock));
    }
    const sessions = [...this.byId.values()];
    for (const entry of sessions) entry.lastDay = lastDayOf(entry, clock);
    this.rooms = [...new Set([...schedule.rooms, ...sessions.flatMap(({ room }) => room ?? [])])];
    const order = new Map<string | null, number>(this.rooms.map((room, index) => [room, index]));
    const rank = ({ room }: Entry): number => order.get(room) ?? order.size;
    this.sessions = sessions.sort((a, b) => a.startMs - b.startMs || rank(a) - rank(b));
    this.days = [...new Set(sessions.flatMap(daysOf))].sort();
    this.speakers = new Map(schedule.speakers.map((speaker) => [speaker.id, speaker]));
    this.colours = new Map(schedule.tracks.map(({ name, colour }) => [name, colour]));
  }

  names(session: Session): string[] {
    return session.speakers.flatMap((id) => this.speakers.get(id)?.name ?? []);
  }
}
