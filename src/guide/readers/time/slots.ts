import type { Entry } from '../draft.ts';
import type { Report } from '../report.ts';
import { groupBy, oneLine } from '../text.ts';
import { DAWN_MS, DAY_MS, HOUR_MS, isoDate, timeOfDay, type Moment } from './moment.ts';
import { zoneCalled, type Zone } from './zone.ts';

/** An entry, placed in time. */
export interface Slot {
  entry: Entry;
  room: string;
  startMs: number;
  endMs: number;
  day: string;
}

/** A longer wait for the next session is a break, and not a long session. */
const LONGEST_ASSUMED_MS = 3 * HOUR_MS;

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** In order of start, whatever the order of the file. */
export function slotsOf(entries: Entry[], venue: Zone, report: Report): Slot[] {
  const slots = entries
    .map((entry) => place(entry, venue, report))
    .sort(
      (a, b) =>
        a.startMs - b.startMs || compare(a.room, b.room) || compare(a.entry.title, b.entry.title),
    );
  for (const inRoom of groupBy(slots, ({ room }) => room).values()) assumeEnds(inRoom, report);

  const isSmallHours = (slot: Slot): boolean =>
    !slot.entry.allDay && timeOfDay(venue.wallAt(slot.startMs)) < DAWN_MS;
  const days = new Set(slots.filter((slot) => !isSmallHours(slot)).map(({ day }) => day));
  for (const slot of slots.filter(isSmallHours)) {
    const eve = isoDate(venue.wallAt(slot.startMs) - DAY_MS);
    if (days.has(eve)) slot.day = eve;
  }
  return slots;
}

function place(entry: Entry, venue: Zone, report: Report): Slot {
  const instantOf = ({ wallMs, offsetMs, zone }: Moment): number => {
    if (offsetMs !== undefined) return wallMs - offsetMs;
    const { ms, oddity } = (zone ? zoneCalled(zone) : venue).instantOf(wallMs);
    if (oddity === 'skipped')
      report.note(entry.line, 'The clocks go forward past this time, so it moves with them.');
    if (oddity === 'twice')
      report.note(entry.line, 'The clocks go back, so this time comes twice. The first is taken.');
    return ms;
  };
  const startMs = instantOf(entry.start);
  let endMs = entry.end ? instantOf(entry.end) : startMs + (entry.durationMs ?? NaN);
  if (entry.allDay && !(endMs > startMs))
    endMs = instantOf({ wallMs: entry.start.wallMs + DAY_MS });
  if (endMs < startMs || endMs - startMs > 3660 * DAY_MS) {
    report.note(entry.line, 'The end is before the start, or many years after it, and is ignored.');
    endMs = NaN;
  }
  return { entry, room: oneLine(entry.room), startMs, endMs, day: isoDate(venue.wallAt(startMs)) };
}

function assumeEnds(inRoom: Slot[], report: Report): void {
  let nextMs = Infinity;
  let seenMs = Infinity;
  for (const slot of inRoom.toReversed()) {
    if (slot.startMs < seenMs) [nextMs, seenMs] = [seenMs, slot.startMs];
    if (!Number.isNaN(slot.endMs)) continue;
    const runsOn = nextMs - slot.startMs <= LONGEST_ASSUMED_MS;
    slot.endMs = runsOn ? nextMs : slot.startMs + HOUR_MS;
    const assumption = runsOn ? 'until the next session in its room' : 'for an hour';
    report.note(slot.entry.line, `With no end, a session is taken to run ${assumption}.`);
  }
}
