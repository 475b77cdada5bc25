import { parseClocks } from '../time/clock.ts';
import { DAY_MS, HOUR_MS, parseDuration } from '../time/moment.ts';
import type { Table } from './table.ts';
import { parseWhen } from './when.ts';

const LONGEST_LENGTH_MS = 4 * HOUR_MS;
/** Few sessions last longer. */
const UNLIKELY_MS = 6 * HOUR_MS;

/** Whether the column of ends holds how long each session lasts, as "0:45" or "45 min". */
export function endsAreLengths({ rows, columns: { start = -1, end = -1 } }: Table): boolean {
  const pairs = rows.flatMap(({ cells }) => {
    const [from] = parseWhen(cells[start] ?? '').clocks ?? [];
    const cell = cells[end] ?? '';
    return from && /\d/.test(cell) ? [{ from, cell, to: parseClocks(cell)?.[0] }] : [];
  });
  const lengths = pairs.filter(
    ({ cell }) => (parseDuration(cell) ?? Infinity) <= LONGEST_LENGTH_MS,
  );
  const unlikely = lengths.filter(({ from, to, cell }) => {
    if (!to || /min/i.test(cell)) return true;
    const turnMs = to.isBare ? DAY_MS / 2 : DAY_MS;
    return (to.ms - from.ms + 2 * DAY_MS) % turnMs > UNLIKELY_MS;
  });
  return lengths.length > 0.9 * pairs.length && unlikely.length * 2 > pairs.length;
}

/** Whether lengths such as 1800 and 3600 are too many to be minutes. */
export function lengthsAreSeconds({ rows, columns: { duration = -1 } }: Table): boolean {
  const lengths = rows.map(({ cells }) => Number(cells[duration])).filter(Boolean);
  return (
    lengths.some((length) => length > 1440) &&
    lengths.every((length) => length >= 300 && length % 60 === 0)
  );
}
