import type { Report } from '../report.ts';
import { DAY_MS, parseIso } from '../time/moment.ts';
import type { Written } from './when.ts';

interface Dated {
  line: number;
  room: string;
  date: Written | undefined;
}

/** From Friday to Monday. A longer step from one weekday to the next looks like a step back. */
const LONGEST_STEP = 3;

/** Tells which week each row is in, where a sheet gives only weekdays and one comes again. */
export class Weeks {
  /** The line on which each later week starts. */
  readonly #starts: number[] = [];

  constructor(rows: Dated[], report: Report) {
    const firstDay = new Date(parseIso(report.options.firstDay ?? '')?.wallMs ?? 0).getUTCDay();
    const passes: Dated[][] = [[]];
    let last: number | undefined;
    let isForward = true;
    for (const row of rows) {
      if (row.date?.kind === 'weekday') {
        const day = (row.date.weekday - firstDay + 7) % 7;
        if (last !== undefined && day < last) passes.push([]);
        if (last !== undefined && (day - last + 7) % 7 > LONGEST_STEP) isForward = false;
        last = day;
      }
      passes.at(-1)?.push(row);
    }
    const [first = [], ...later] = passes;
    const rooms = new Set(first.map(({ room }) => room));
    // A sheet that is sorted by room goes through the same week once for each.
    const isLater = isForward && later.every((pass) => pass.some(({ room }) => rooms.has(room)));
    for (const [row] of later) {
      if (!row) continue;
      if (isLater) this.#starts.push(row.line);
      report.note(
        row.line,
        `The weekdays start again, and are taken to be in ${isLater ? 'the next' : 'the same'} week. If they are not, write dates.`,
      );
    }
  }

  laterMs(line: number): number {
    return this.#starts.filter((start) => start <= line).length * 7 * DAY_MS;
  }
}
