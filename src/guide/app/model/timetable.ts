import type { Entry } from './programme.ts';

/** A day as a grid: a column for each room, and a row from each start or end to the next. */
export interface Timetable {
  /** A room has several columns if its sessions overlap. */
  columns: (string | null)[];
  /** The instant at which each row begins. */
  rows: number[];
  /** By session. `column` is null for one with no room and no rival, which spans them all. */
  cells: Map<string, { column: number | null; from: number; to: number }>;
}

const endOf = ({ startMs, endMs }: Entry): number => Math.max(endMs, startMs + 1);
const overlap = (a: Entry, b: Entry): boolean => a.startMs < endOf(b) && b.startMs < endOf(a);

/** `entries` are by start. */
export function layOut(entries: Entry[], rooms: string[]): Timetable {
  const rows = [...new Set(entries.flatMap((entry) => [entry.startMs, endOf(entry)]))];
  rows.sort((a, b) => a - b);
  const table: Timetable = { columns: [], rows, cells: new Map() };
  for (const room of [...rooms, null]) {
    const freeAtMs: number[] = [];
    for (const entry of entries.filter((candidate) => candidate.room === room)) {
      const span = { from: rows.indexOf(entry.startMs), to: rows.indexOf(endOf(entry)) };
      if (!room && entries.every((other) => other === entry || !overlap(entry, other))) {
        table.cells.set(entry.id, { column: null, ...span });
        continue;
      }
      const free = freeAtMs.findIndex((ms) => ms <= entry.startMs);
      const lane = free < 0 ? freeAtMs.length : free;
      freeAtMs[lane] = endOf(entry);
      table.cells.set(entry.id, { column: table.columns.length + lane, ...span });
    }
    table.columns.push(...freeAtMs.map(() => room));
  }
  return table;
}
