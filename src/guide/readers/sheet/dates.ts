import { quote, type Report } from '../report.ts';
import { DAY_MS, midnight, parseIso } from '../time/moment.ts';
import type { Written } from './when.ts';

/** Settles what one cell leaves open, from the sheet's other dates and from the options. */
export class Dates {
  readonly #report: Report;
  readonly #order: 'dmy' | 'mdy' | undefined;
  readonly #firstDayMs: number | undefined;
  readonly #year: number | undefined;

  constructor(all: Written[], preamble: string, report: Report) {
    this.#report = report;
    const dates = all.filter((date) => date.kind === 'date');
    const open = dates.filter((date) => date.isOrderOpen);
    const telling = open.find(({ day, month }) => day > 12 !== month > 12);
    this.#order = report.options.dateOrder ?? (telling && (telling.day > 12 ? 'dmy' : 'mdy'));
    this.#firstDayMs = parseIso(report.options.firstDay ?? '')?.wallMs;
    const years = new Set([
      ...dates.flatMap(({ year }) => year ?? []),
      ...(preamble.match(/\b20\d\d\b/g) ?? []).map(Number),
    ]);
    this.#year = years.size === 1 ? [...years][0] : undefined;
  }

  /** Midnight on the day, by the venue's clock. */
  dayMs(date: Written, line: number): number {
    if (date.kind === 'count')
      return this.firstDayMs(line, `${quote(date.source)} has no date`) + (date.day - 1) * DAY_MS;
    if (date.kind === 'weekday') {
      const firstMs = this.firstDayMs(line, `${quote(date.source)} has no date`);
      return firstMs + ((date.weekday - new Date(firstMs).getUTCDay() + 7) % 7) * DAY_MS;
    }
    if (date.isOrderOpen && !this.#order && date.day !== date.month && date.day <= 12) {
      this.#report.fail(
        line,
        `${quote(date.source)} may have the day or the month first. Say which with --date-order dmy or --date-order mdy.`,
      );
    }
    const [day, month] =
      date.isOrderOpen && this.#order === 'mdy' ? [date.month, date.day] : [date.day, date.month];
    const order =
      date.isOrderOpen && this.#order ? `, read as with --date-order ${this.#order}` : '';
    return (
      midnight(date.year ?? this.#yearOf(month, date.source, line), month, day) ??
      this.#report.fail(line, `${quote(date.source)} is no date in the calendar${order}.`)
    );
  }

  firstDayMs(line: number, lack: string): number {
    return (
      this.#firstDayMs ??
      this.#report.fail(
        line,
        `${lack}. Give the programme's first day with --first-day, such as --first-day 2026-07-04.`,
      )
    );
  }

  #yearOf(month: number, source: string, line: number): number {
    if (this.#firstDayMs === undefined && this.#year) {
      this.#report.note(
        line,
        `A date with no year is taken to be in ${this.#year}, as the sheet says elsewhere.`,
      );
      return this.#year;
    }
    const first = new Date(this.firstDayMs(line, `${quote(source)} has no year`));
    // January, in a programme that opens in December, is in the next year.
    return first.getUTCFullYear() + (first.getUTCMonth() + 1 - month > 6 ? 1 : 0);
  }
}
