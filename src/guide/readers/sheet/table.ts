import { quote, type Report } from '../report.ts';
import { fold } from '../text.ts';
import { chooseColumns, type Choice } from './columns.ts';
import { isDay, isTime } from './contents.ts';

export interface Row {
  line: number;
  cells: string[];
  /** In a workbook: the value of each column whose cell is merged with the one above. */
  continued?: Map<number, string>;
  /** In a workbook: how many columns a merged cell spans. */
  widths?: Map<number, number>;
}

export interface Table extends Choice {
  /** The rows above the headings. */
  preamble: Row[];
  header: Row;
  rows: Row[];
  /** Whether it was a list of records, in which no row leans on the one above. */
  isRecords?: boolean;
  /** The name of a workbook's sheet, if that is a day. */
  day?: string | undefined;
}

export interface Header {
  /** -1 where the sheet has no headings. */
  index: number;
  score: number;
}

const MAX_PREAMBLE_ROWS = 50;

export const cellAt = (row: Row, column: number): string =>
  row.continued?.get(column) ?? row.cells[column] ?? '';

export const filled = ({ cells }: Row): string[] => cells.filter(Boolean);

/** The row that names the most fields, or else the one above the first times. */
export function findHeader(all: Row[], report: Report): Header | undefined {
  const top = all.slice(0, MAX_PREAMBLE_ROWS);
  let best: Header | undefined;
  top.forEach((row, index) => {
    if (filled(row).length < 2) return;
    const { columns } = chooseColumns(row.cells, [], report);
    if (columns.start === undefined && columns.date === undefined) return;
    // A cell that starts with a digit is a value, as in "Date:, 4 July" above the table.
    const values = row.cells.filter((cell) => /^\d+\D/.test(cell)).length;
    const score = Object.keys(columns).length - values / 2 + 0.25;
    if (score > (best?.score ?? 0) && !row.cells.some(isTime)) best = { index, score };
  });
  if (best) return best;
  const first = top.findIndex((row) => filled(row).length > 1 && row.cells.some(isTime));
  if (first < 0) return undefined;
  const index = top.slice(0, first).findLastIndex((row) => filled(row).length > 1);
  return { index, score: -1 / filled(top[first] as Row).length };
}

export function tableOf(all: Row[], { index }: Header, report: Report): Table {
  // With no headings, the rows of one cell at the top are still the event's title.
  const from = index < 0 ? all.findIndex((row) => filled(row).length > 1) : index + 1;
  const body = all.slice(from);
  const width = body.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const given = all[index] ?? { line: body[0]?.line ?? 1, cells: [] };
  const padding = Array<string>(Math.max(0, width - given.cells.length)).fill('');
  const header = { ...given, cells: [...given.cells, ...padding] };
  const headings = fold(filled(header).join());
  const rows = body.filter(
    (row) =>
      row.cells[0]?.length !== header.cells[0]?.length ||
      fold(filled(row).join()) !== headings ||
      row.cells.some(isDay),
  );
  const choice = chooseColumns(header.cells, rows, report);
  for (const [field, heading] of Object.entries(report.options.columns ?? {})) {
    if (heading && heading !== '*' && !(field in choice.columns)) {
      report.fail(header.line, `no column is headed ${quote(heading)}, as --column ${field} says.`);
    }
  }
  return { ...choice, preamble: all.slice(0, index < 0 ? from : index), header, rows };
}
