import type { Draft } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import { looksLikeRoom } from './columns.ts';
import { readGrid } from './grid.ts';
import { readList } from './list.ts';
import { filled, readTable, type Table } from './table.ts';
import { parseWhen } from './when.ts';

export function readSheet(source: string, report: Report): Draft {
  const table = readTable(source, report);
  const { header, columns } = table;
  const format = table.delimiter === '\t' ? 'TSV' : 'CSV';
  const [first = ''] = table.preamble.flatMap(filled);
  const title = parseWhen(first).date || first.startsWith('```') ? '' : first;
  if (title)
    report.note(table.preamble[0]?.line ?? null, `${quote(title)} is taken as the event's title.`);
  const besides = (used: (number | undefined)[]): number[] =>
    header.cells.flatMap((heading, index) => (heading && !used.includes(index) ? [index] : []));
  const headings = (indexes: number[]): string[] =>
    indexes.map((index) => header.cells[index] ?? '');

  const { date, start, endDate, end, duration } = columns;
  const others = besides([date, start, endDate, end, duration]);
  if (isGrid(table, headings(others), report)) {
    const grid = { ...table, columns: { date, start, endDate, end, duration } };
    return { format, title, rooms: headings(others), entries: readGrid(grid, others, report) };
  }
  if (columns.title === undefined && report.options.columns?.title === undefined) {
    // In a simple agenda, "Description" is all the title that there is.
    columns.title = columns.description;
    delete columns.description;
    if (columns.title !== undefined)
      report.note(header.line, 'No column holds titles, so descriptions are used.');
  }
  const unread = headings(besides(Object.values(columns)))
    .map(quote)
    .join(', ');
  if (columns.title === undefined && unread && report.options.columns?.title === undefined) {
    report.fail(
      header.line,
      `none of the columns ${unread} is known to hold titles. Name one with --column title=HEADING. ` +
        'If each is a room, give --column "room=*". If each is a day, list the sessions one to a row.',
    );
  }
  if (unread)
    report.note(
      header.line,
      `Columns that are not read: ${unread}. --column FIELD=HEADING reads one.`,
    );
  return { format, title, entries: readList(table, report) };
}

function isGrid({ columns }: Table, headings: string[], report: Report): boolean {
  const chosen = report.options.columns ?? {};
  if (chosen.room === '*') return true;
  if (
    columns.title !== undefined ||
    columns.speakers !== undefined ||
    columns.description !== undefined
  )
    return false;
  const rooms = headings.filter(looksLikeRoom).length;
  return columns.room === undefined && rooms >= 2 && rooms * 2 >= headings.length;
}
