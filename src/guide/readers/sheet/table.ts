import Papa from 'papaparse';
import { quote, type Report } from '../report.ts';
import { fold, oneLine } from '../text.ts';
import { columnsIn, type Columns } from './columns.ts';

export interface Row {
  line: number;
  cells: string[];
}

export interface Table {
  delimiter: string;
  /** The rows above the headings. */
  preamble: Row[];
  header: Row;
  columns: Columns;
  rows: Row[];
}

const MAX_PREAMBLE_ROWS = 50;

export const filled = ({ cells }: Row): string[] => cells.filter(Boolean);

/** The delimiter and the row of headings are those that name the most fields. */
export function readTable(text: string, report: Report): Table {
  const hint = /^"?sep=(.)"?[,;\t]*\n/i.exec(text);
  const source = hint ? text.slice(hint[0].length - 1) : text;
  let best: { delimiter: string; index: number; columns: Columns; score: number } | undefined;
  for (const delimiter of hint?.[1] ? [hint[1]] : [',', ';', '\t', '|']) {
    parse(source.slice(0, 100_000), delimiter)
      .slice(0, MAX_PREAMBLE_ROWS)
      .forEach((row, index) => {
        const columns = columnsIn(row.cells, report);
        if (columns.start === undefined && columns.date === undefined) return;
        // A cell that starts with a digit is a value, as in "Date:, 4 July" above the table.
        const values = row.cells.filter((cell) => /^\d+\D/.test(cell)).length;
        const score =
          Object.keys(columns).length - values / 2 + (filled(row).length > 1 ? 0.25 : 0);
        if (filled(row).length > 1 && score > (best?.score ?? 0))
          best = { delimiter, index, columns, score };
      });
  }
  if (!best) {
    const [first = ''] = source.trimStart().split('\n', 1);
    report.fail(
      1,
      `this is not XML, JSON or iCalendar, and no row has a heading such as "Start" or "Time". It opens with ${quote(first)}. ` +
        'Add a row of headings, or name yours with --column start=HEADING.',
    );
  }
  const { delimiter, index, columns } = best;
  const all = parse(source, delimiter, report);
  const header = all[index] as Row;
  for (const [field, heading] of Object.entries(report.options.columns ?? {})) {
    if (heading && heading !== '*' && !(field in columns)) {
      report.fail(header.line, `no column is headed ${quote(heading)}, as --column ${field} says.`);
    }
  }
  const body = all.slice(index + 1);
  checkWidths(header, body, source.endsWith('\n'), report);
  const headings = fold(header.cells.join());
  const rows = body.filter(
    (row) =>
      row.cells[0]?.length !== header.cells[0]?.length || fold(row.cells.join()) !== headings,
  );
  return { delimiter, preamble: all.slice(0, index), header, columns, rows };
}

/** Rows that are not empty. With no report, it is a trial, and faults are let pass. */
function parse(source: string, delimiter: string, report?: Report): Row[] {
  const rows: Row[] = [];
  let line = 1;
  // Papa Parse takes a quote for a quote only at the very start of a cell.
  const isSpaced =
    /^(?:"[^"\n]*"[,;] )+"/m.test(source.slice(0, 2000)) && source.includes(`"${delimiter} "`);
  const text = isSpaced ? source.replaceAll(`${delimiter} "`, `${delimiter}"`) : source;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    step: ({ data, errors: [error] }) => {
      if (error) {
        const cause =
          error.code === 'MissingQuotes'
            ? 'a quoted cell never ends, so the file is cut off or has a stray quote'
            : 'a quote inside a quoted cell is not doubled';
        report?.fail(line, `${cause}. Save the sheet as CSV again.`);
      }
      const cells = data.map((cell) => (oneLine(cell.slice(0, 1000)) ? cell.trim() : ''));
      if (cells.some(Boolean)) rows.push({ line, cells });
      line += data.join('').split('\n').length;
    },
  });
  return rows;
}

function checkWidths(header: Row, rows: Row[], endsWithNewline: boolean, report: Report): void {
  const width = header.cells.length;
  const last = rows.at(-1);
  const isRegular =
    rows.length > 1 && rows.slice(0, -1).every(({ cells }) => cells.length >= width);
  if (last && isRegular && !endsWithNewline && last.cells.length < width) {
    report.fail(
      last.line,
      `the last row has ${last.cells.length} of ${width} cells, so the file looks cut off. Save it again, or end it with a line break if it is whole.`,
    );
  }
  for (const { line, cells } of rows) {
    if (cells.slice(width).some(Boolean)) {
      report.fail(
        line,
        `this row has more cells than the ${width} headings. Put quotes around a cell that holds the separator.`,
      );
    }
  }
}
