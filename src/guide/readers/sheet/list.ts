import type { Entry, Person } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import { statusOf } from '../status.ts';
import { namesIn } from '../text.ts';
import { plainText } from './cell-text.ts';
import type { Field } from './headings.ts';
import { cellAt, filled, type Row, type Table } from './table.ts';
import { Timetable, type Timing } from './timetable.ts';
import { isNo, isYes } from './yes-no.ts';

/** These keep their markup, which is sanitised later. */
const PROSE = new Set<Field>(['id', 'abstract', 'description', 'biography', 'url']);
const MAX_BORROWED_CHARS = 120;
const DITTO = /^(?:["”〃]|''|ditto)$/i;

/** A sheet with a row for each session. */
export function readList(table: Table, report: Report): Entry[] {
  const timetable = new Timetable(table, report);
  const hasMergedRooms =
    !table.isRecords &&
    looksMerged(
      table.rows
        .filter((row) => timetable.cell(row, 'start') && filled(row).length > 1)
        .map((row) => timetable.cell(row, 'room')),
    );
  const entries: Entry[] = [];
  const byKey = new Map<string, Entry>();
  let above: { timing: Timing; rooms: Set<string> } | undefined;

  const isKeptBack = keptBackIn(table);
  const cellsOf = (row: Row, field: Field): string[] =>
    columnsOf(table, field).map((column) => cellAt(row, column));

  for (const row of table.rows) {
    const cell = (field: Field): string => {
      const text = timetable.cell(row, field);
      return PROSE.has(field) ? text : plainText(text);
    };
    if (timetable.takeHeading(row)) {
      if (cell('title'))
        report.note(row.line, `${quote(cell('title'))} is taken as the heading of a day.`);
      above = undefined;
      continue;
    }
    let room = cell('room');
    if (DITTO.test(room) || (!room && hasMergedRooms)) {
      room = entries.at(-1)?.room ?? '';
      report.note(row.line, 'A row with no room is in the room above it.');
    }
    let timing = timetable.read(row, room);
    if (timing) above = { timing, rooms: new Set() };
    else if (
      above &&
      !table.isRecords &&
      cell('title') &&
      room &&
      !above.rooms.has(room) &&
      (DITTO.test(cell('start')) || !(cell('start') || cell('date') || cell('id')))
    ) {
      timing = above.timing;
      report.note(row.line, 'A row with a room but no time is at the time above it.');
    }
    if (!timing) {
      if (cell('title'))
        report.leaveOut(row.line, cell('title'), 'it has no date or no start time');
      else if (filled(row).length > 1) report.leaveOut(row.line, filled(row).join(', '));
      else report.note(row.line, 'A row with one cell and no time is skipped.');
      continue;
    }
    above?.rooms.add(room);
    if (isKeptBack(row)) {
      report.leaveOut(row.line, cell('title'), 'it is marked private or unpublished');
      continue;
    }
    const merged = row.continued?.has(table.columns.title ?? -1) && entries.at(-1);
    if (merged && merged.title === cell('title') && merged.room === room) {
      merged.end = timing.end;
      continue;
    }
    const statuses = cellsOf(row, 'status');
    const entry = { ...entryOf(row, cell, timing), room, statuses };
    if (!entry.title && report.options.columns?.title !== '') {
      const [line = ''] = plainText(cell('abstract') || cell('description')).split('\n');
      const others = [
        ...cellsOf(row, 'title').map(plainText),
        entry.subtitle,
        entry.people?.map(({ name }) => name).join(', '),
        entry.kind,
      ];
      entry.title = others.find(Boolean) ?? (line.length <= MAX_BORROWED_CHARS ? line : '');
      if (entry.title) report.note(row.line, 'A row with no title takes one from another column.');
    }
    // Sessionize's flattened export repeats a session for each of its speakers.
    const key = JSON.stringify([entry.id, entry.title, entry.start, room]);
    const same = entry.id && cell('lastName') ? byKey.get(key) : undefined;
    if (same) {
      same.people?.push(...(entry.people ?? []));
      report.note(row.line, 'A row that repeats a session adds its speaker to it.');
    } else {
      byKey.set(key, entry);
      entries.push(entry);
    }
  }
  return entries;
}

const columnsOf = ({ columns, spares }: Table, field: Field): number[] =>
  [columns[field] ?? [], spares[field] ?? []].flat();

/** Whether a column such as "Private" or "Published" keeps a row out of the guide. */
function keptBackIn(table: Table): (row: Row) => boolean {
  const isMarked = (cell: string): boolean => statusOf(cell) === 'unpublished';
  // In a column of ticks, a blank means no.
  const isTicks = (column: number): boolean => {
    const marks = table.rows.map(({ cells }) => cells[column] ?? '').filter(Boolean);
    return !table.isRecords && marks.length > 0 && marks.every(isYes);
  };
  const published = columnsOf(table, 'published').map((column) => ({
    column,
    isTicks: isTicks(column),
  }));
  return (row) =>
    columnsOf(table, 'private').some(
      (column) => isYes(cellAt(row, column)) || isMarked(cellAt(row, column)),
    ) ||
    published.some(({ column, isTicks }) => {
      const cell = cellAt(row, column);
      return cell ? isNo(cell) || isMarked(cell) : isTicks;
    });
}

/** Merged cells are saved as one value and then blanks, so a value never follows itself. */
function looksMerged(cells: string[]): boolean {
  const values = cells.filter(Boolean);
  return (
    !!cells[0] &&
    values.length > 1 &&
    values.length * 2 <= cells.length &&
    values.every((value, index) => value !== values[index - 1])
  );
}

function peopleIn(cell: (field: Field) => string): Person[] {
  const names = cell('lastName')
    ? [`${cell('firstName')} ${cell('lastName')}`]
    : namesIn(cell('speakers'));
  const isAlone = names.length === 1;
  return names.map((name) =>
    isAlone ? { name, tagline: cell('tagline'), biography: cell('biography') } : { name },
  );
}

function entryOf({ line }: Row, cell: (field: Field) => string, timing: Timing): Entry {
  return {
    ...timing,
    line,
    // A column of numbers may be saved with decimals one day, and without the next.
    id: cell('id').replace(/^(\d+)[.,]0$/, '$1'),
    title: cell('title'),
    subtitle: cell('subtitle'),
    people: peopleIn(cell),
    track: cell('track'),
    kind: cell('kind'),
    language: cell('language'),
    texts: [cell('abstract'), cell('description')],
    links: [{ title: '', url: cell('url') }],
    cancelled: isYes(cell('cancelled')) || statusOf(cell('cancelled')) === 'cancelled',
  };
}
