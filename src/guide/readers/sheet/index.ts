import type { Draft } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import { plainText } from './cell-text.ts';
import { nameOfColumn, sampleOf, type Columns } from './columns.ts';
import { holdsWords } from './contents.ts';
import { gridIn, readGrid } from './grid.ts';
import { endsAreLengths } from './lengths.ts';
import { readList } from './list.ts';
import { filled, type Table } from './table.ts';
import { parseWhen } from './when.ts';

/** Reads a table from any source, as a grid or as a list of sessions. */
export function readTable(table: Table, format: string, report: Report): Draft {
  const { header, columns, spares, rows } = table;
  const [first = ''] = table.preamble.flatMap(filled);
  const title =
    parseWhen(first).date || first.startsWith('```') ? '' : plainText(first).replace(/^#+ /, '');
  if (title)
    report.note(table.preamble[0]?.line ?? null, `${quote(title)} is taken as the event's title.`);
  const named = (used: Columns): Record<string, string> =>
    Object.fromEntries(
      Object.entries(used).flatMap(([field, index]) =>
        index === undefined ? [] : [[field, nameOfColumn(header.cells, index)]],
      ),
    );

  if (columns.duration === undefined && !report.options.columns?.end && endsAreLengths(table)) {
    [columns.duration, columns.end] = [columns.end, undefined];
    report.note(
      header.line,
      'The column of ends is read as lengths. --column end=HEADING reads it as times.',
    );
  }
  const grid = gridIn(table, report);
  if (grid) return { format, title, columns: named(grid.table.columns), ...readGrid(grid, report) };

  const unread = (): number[] => {
    const used = [
      ...Object.values(columns),
      spares.status,
      spares.private,
      spares.published,
    ].flat();
    return [...header.cells.keys()].filter(
      (index) => !used.includes(index) && rows.some(({ cells }) => cells[index]),
    );
  };
  const list = (indexes: number[]): string =>
    indexes.map((index) => nameOfColumn(header.cells, index)).join(', ');
  if (columns.title === undefined && report.options.columns?.title === undefined) {
    const worded = unread().filter((index) => holdsWords(sampleOf(rows, index)));
    // In a simple agenda or a line-up, the description or the artist is all the title that there is.
    const stand =
      columns.description !== undefined ? 'description' : worded.length === 0 && 'speakers';
    columns.title = stand ? columns[stand] : worded.length === 1 ? worded[0] : undefined;
    if (stand) columns[stand] = undefined;
    if (columns.title !== undefined) {
      report.note(
        header.line,
        `No heading says "Title", so ${list([columns.title])} gives the titles.`,
      );
    } else if (worded.length > 0) {
      report.fail(
        header.line,
        `none of ${list(worded)} is known to hold titles. Name one with --column title=HEADING, or by its number. ` +
          'If each is a room, give --column "room=*".',
      );
    }
  }
  const entries = readList(table, report);
  if (unread().length > 0) {
    report.note(
      header.line,
      `Columns that are not read: ${list(unread())}. --column FIELD=HEADING reads one.`,
    );
  }
  return { format, title, columns: named(columns), entries };
}
