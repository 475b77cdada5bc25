import { contactTrace } from './contacts.ts';
import type { Format } from './format.ts';
import { amountIn, BrokenLine, shorten, type Line } from './lines.ts';

/** A line records that two badges faced each other in this many seconds before its time. */
const WINDOW_SECONDS = 20;

/** The project publishes some data sets with spaces, some with tabs and some with commas. */
const columnsOf = (line: Line): string[] =>
  line.text.split(/\s*[,;]\s*|\s+/).map((column) => column.replace(/^"(.*)"$/, '$1'));

const isWhole = (column = ''): boolean => /^\d{1,15}$/.test(column);

const isHeader = (line: Line): boolean =>
  /^(t|time|timestamp|contact_time) \D\S* \D\S*( \S+ \S+)?$/i.test(columnsOf(line).join(' '));

function badgeIn(line: Line, column = ''): number {
  if (isWhole(column)) return Number(column);
  throw new BrokenLine(line, `the id "${shorten(column)}" is not a whole number`);
}

export const sociopatterns: Format = {
  title: 'a SocioPatterns trace',
  expects: '"t i j" or "t i j Ci Cj": a time in seconds, two ids, and perhaps their groups',

  resembles(line) {
    const columns = columnsOf(line);
    return columns.slice(0, 3).every(isWhole) && (columns.length === 3 || columns.length === 5);
  },

  read(lines) {
    const rows = lines.filter((line, index) => index > 0 || !isHeader(line));
    const samples = rows.map((line) => {
      const columns = columnsOf(line);
      if (columns.length !== 3 && columns.length !== 5) {
        throw new BrokenLine(line, `it has ${columns.length} fields`);
      }
      const [time, i, j] = columns;
      return { time: amountIn(line, time, 'time'), a: badgeIn(line, i), b: badgeIn(line, j) };
    });
    // Times count from midnight or from 1970, so the run starts with the first window.
    const first = samples.reduce((least, { time }) => Math.min(least, time), Infinity);
    return contactTrace(
      samples.map(({ time, a, b }) => ({
        a,
        b,
        start: time - first,
        end: time - first + WINDOW_SECONDS,
      })),
    );
  },
};
