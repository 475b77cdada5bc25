import type { Entry } from '../draft.ts';
import type { Report } from '../report.ts';
import { DAWN_MS } from '../time/moment.ts';
import { filled, type Table } from './table.ts';
import { Timetable } from './timetable.ts';

/** A sheet with a row for each time, and a column for each room. */
export function readGrid(table: Table, roomColumns: number[], report: Report): Entry[] {
  const timetable = new Timetable(table, report);
  const entries: Entry[] = [];
  let above: Entry[] = [];
  report.note(
    table.header.line,
    'Each column is read as a room. A merged cell counts for its first room and time only.',
  );
  for (const row of table.rows) {
    if (timetable.takeHeading(row)) continue;
    const timing = timetable.read(row, '');
    if (!timing) {
      report.leaveOut(row.line, filled(row).join(', '));
      continue;
    }
    for (const entry of above) {
      const gapMs = timing.start.wallMs - entry.start.wallMs;
      // A wait as long as the small hours is the night.
      if (entry.durationMs === undefined && gapMs > 0 && gapMs < DAWN_MS)
        entry.end ??= timing.start;
    }
    above = roomColumns.flatMap((column) => {
      const [title = '', ...rest] = (row.cells[column] ?? '').split('\n');
      if (/^[-–—]?$/.test(title)) return [];
      return [
        {
          ...timing,
          line: row.line,
          title,
          texts: [rest.join('\n')],
          room: table.header.cells[column],
        },
      ];
    });
    for (const entry of above) entries.push(entry);
  }
  return entries;
}
