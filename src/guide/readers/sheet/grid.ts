import type { Draft, Entry } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import { fold, groupBy } from '../text.ts';
import { DAWN_MS } from '../time/moment.ts';
import { plainText } from './cell-text.ts';
import { isDay } from './contents.ts';
import { looksLikeRoom } from './headings.ts';
import { filled, type Row, type Table } from './table.ts';
import { Timetable } from './timetable.ts';

/** A column of sessions: a room, a day, or a room on a day. */
interface Lane {
  column: number;
  room: string;
  day: string;
}

/** A sheet with a row for each time, and a column for each room or day. */
export interface Grid {
  table: Table;
  lanes: Lane[];
}

export function gridIn(table: Table, report: Report): Grid | undefined {
  const { header, columns, preamble } = table;
  if (table.isRecords) return undefined;
  const { date, start, endDate, end, duration, room } = columns;
  const times = { date, start, endDate, end, duration };
  const others = [...header.cells.keys()].filter((index) => !Object.values(times).includes(index));
  const headings = others.map((index) => header.cells[index] ?? '').filter(Boolean);

  if (headings.filter(isDay).length > 1 && columns.title === undefined) {
    const lanes = others
      .map((column) => ({ column, room: '', day: header.cells[column] ?? '' }))
      .filter(({ day }) => isDay(day));
    return { table: { ...table, columns: { start, end, duration, room } }, lanes };
  }
  const rooms = headings.filter(looksLikeRoom).length;
  const isList = [columns.title, columns.speakers, columns.description, room].some(
    (index) => index !== undefined,
  );
  if (report.options.columns?.room !== '*' && (isList || rooms < 2 || rooms * 2 < headings.length))
    return undefined;
  // Days may stand above the rooms, each over the first of its own.
  const above = preamble.at(-1)?.cells ?? [];
  const days = above.filter(isDay).length > 1 ? above : [];
  const lanes = others.map((column) => ({
    column,
    room: plainText(header.cells[column] ?? ''),
    day: days.slice(0, column + 1).findLast(isDay) ?? '',
  }));
  return { table: { ...table, columns: times }, lanes };
}

export function readGrid({ table, lanes }: Grid, report: Report): Pick<Draft, 'entries' | 'rooms'> {
  const timetable = new Timetable(table, report);
  const hasRooms = lanes.some(({ room }) => room);
  report.note(table.header.line, `Each column is read as a ${hasRooms ? 'room' : 'day'}.`);
  const entries = [...groupBy(lanes, ({ day }) => day)].flatMap(([day, ofDay]) => {
    if (day) timetable.takeDay(day);
    return readLanes(table, ofDay, hasRooms, timetable, report);
  });
  return { entries, rooms: lanes.map(({ room }) => room) };
}

function readLanes(
  table: Table,
  first: Lane[],
  hasRooms: boolean,
  timetable: Timetable,
  report: Report,
): Entry[] {
  const entries: Entry[] = [];
  let lanes = first;
  /** By column: what has started, and has no end yet or may go on in a merged cell. */
  const latest = new Map<number, Entry>();
  let unended: Entry[] = [];
  let isAfterHeading = false;

  const namesRooms = (row: Row): boolean => {
    if (!hasRooms || timetable.hasTime(row)) return false;
    const [date, start] = [timetable.cell(row, 'date'), timetable.cell(row, 'start')];
    const names = lanes.filter(({ column }) => row.cells[column] && !isDay(row.cells[column]));
    if (start && fold(start) === fold(timetable.cell(table.header, 'start'))) return true;
    const isKnown = ({ column }: Lane): boolean =>
      looksLikeRoom(row.cells[column] ?? '') ||
      lanes.some(({ room }) => room === row.cells[column]);
    const opensDay = isAfterHeading || isDay(start) || isDay(date);
    return opensDay && (names.length > 1 || names.some(isKnown));
  };

  for (const row of table.rows) {
    if (namesRooms(row)) {
      lanes = lanes.map((lane) => ({ ...lane, room: plainText(row.cells[lane.column] ?? '') }));
      timetable.takeDay(timetable.cell(row, 'date') || timetable.cell(row, 'start'));
      report.note(row.line, 'This row is taken to name the rooms from here on.');
      isAfterHeading = false;
      continue;
    }
    isAfterHeading = timetable.takeHeading(row);
    if (isAfterHeading) continue;
    const timing = timetable.read(row, '');
    if (!timing) {
      report.leaveOut(row.line, filled(row).join(', '));
      continue;
    }
    const goingOn = lanes.flatMap(({ column }) =>
      row.continued?.has(column) ? (latest.get(column) ?? []) : [],
    );
    for (const entry of goingOn) entry.end = timing.end;
    unended = unended.filter((entry) => {
      const gapMs = timing.start.wallMs - entry.start.wallMs;
      if (goingOn.includes(entry) || gapMs === 0) return true;
      // A wait as long as the small hours is the night.
      if (entry.durationMs === undefined && gapMs > 0 && gapMs < DAWN_MS)
        entry.end ??= timing.start;
      return false;
    });
    for (const { column, room } of lanes) {
      const [title = '', ...rest] = plainText(row.cells[column] ?? '').split('\n');
      if (/^[-–—]?$/.test(title)) continue;
      if (hasRooms && !room) {
        report.note(row.line, `${quote(title)} is left out: its column has no room's name.`);
        continue;
      }
      // A cell across several rooms, such as lunch, is in no one of them.
      const isAcross = (row.widths?.get(column) ?? 1) > 1;
      const entry = {
        ...timing,
        line: row.line,
        title,
        texts: [rest.join('\n')],
        room: isAcross ? '' : room || plainText(timetable.cell(row, 'room')),
      };
      entries.push(entry);
      unended.push(entry);
      latest.set(column, entry);
    }
  }
  return entries;
}
