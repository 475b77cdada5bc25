import Papa from 'papaparse';
import type { Draft } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import { oneLine } from '../text.ts';
import { readTable } from './index.ts';
import { findHeader, tableOf, type Header, type Row } from './table.ts';

/** The delimiter is the one that gives the best row of headings. */
export function readCsv(text: string, report: Report): Draft {
  const hint = /^"?sep=(.)"?[,;\t]*\n/i.exec(text);
  const source = hint ? text.slice(hint[0].length - 1) : text;
  let best: (Header & { delimiter: string }) | undefined;
  for (const delimiter of hint?.[1] ? [hint[1]] : [',', ';', '\t', '|']) {
    const header = findHeader(parse(source.slice(0, 100_000), delimiter), report);
    if (header && header.score > (best?.score ?? -Infinity)) best = { ...header, delimiter };
  }
  if (!best) {
    const [first = ''] = source.trimStart().split('\n', 1);
    report.fail(
      1,
      `this is plain text, and no row has a heading such as "Start" or a time such as 09:30. It opens with ${quote(first)}. ` +
        'Add a row of headings, or name yours with --column start=HEADING.',
    );
  }
  const all = parse(source, best.delimiter, report);
  const header = all[best.index];
  if (header) checkWidths(header, all.slice(best.index + 1), source.endsWith('\n'), report);
  return readTable(tableOf(all, best, report), best.delimiter === '\t' ? 'TSV' : 'CSV', report);
}

/** Papa Parse takes a quote for a quote only at the very start of a cell. */
function withoutSpacesAtQuotes(source: string, delimiter: string): string {
  if (!source.includes(`${delimiter} `)) return source;
  const edge = `[\\n\\u{${delimiter.charCodeAt(0).toString(16)}}]`;
  const quoted = new RegExp(`(?<=^|${edge}) {0,9}("[^"]*(?:""[^"]*)*") {0,9}(?=${edge}|$)`, 'gu');
  return source.replace(quoted, '$1');
}

/** Rows that are not empty. With no report, it is a trial, and faults are let pass. */
function parse(source: string, delimiter: string, report?: Report): Row[] {
  const rows: Row[] = [];
  let line = 1;
  Papa.parse<string[]>(withoutSpacesAtQuotes(source, delimiter), {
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
