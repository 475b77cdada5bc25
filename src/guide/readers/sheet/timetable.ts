import type { Entry } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import type { Clock } from '../time/clock.ts';
import { DAWN_MS, DAY_MS, HOUR_MS, parseDuration, type Moment } from '../time/moment.ts';
import { zoneNamer } from '../time/zone-names.ts';
import type { Field } from './columns.ts';
import { Dates } from './dates.ts';
import { filled, type Row, type Table } from './table.ts';
import { isRangeOfDays, parseWhen, type When, type Written } from './when.ts';

export type Timing = Pick<Entry, 'start' | 'end' | 'durationMs' | 'allDay'>;

const NOON_MS = 12 * HOUR_MS;
const EVENING_MS = 17 * HOUR_MS;
const ALL_DAY = /^(?:all[ -]?day|ganzt[aä]gig|toute la journ[eé]e|todo el d[ií]a)$/i;

export const isYes = (cell: string): boolean =>
  /^(?:y|yes|true|1|x|ja|wahr|oui|vrai|s[ií])$/i.test(cell);

/** Reads the times of a sheet from top to bottom, since a row leans on those above it. */
export class Timetable {
  readonly #table: Table;
  readonly #report: Report;
  readonly #dates: Dates;
  readonly #whens = new Map<string, When>();
  readonly #ianaName = zoneNamer();
  /** Whether nothing in the sheet shows a 24-hour clock. */
  readonly #isTwelveHour: boolean;
  #date: Written | undefined;
  #above: { dayMs: number; clockMs: number; room: string } | undefined;

  constructor(table: Table, report: Report) {
    this.#table = table;
    this.#report = report;
    const whens = table.rows.flatMap((row) =>
      (['date', 'start', 'endDate', 'end'] as const).map((field) =>
        this.#when(this.cell(row, field)),
      ),
    );
    const headings = [...table.preamble, ...table.rows].flatMap(
      (row) => this.#dateOfHeading(row) ?? [],
    );
    const preamble = table.preamble.flatMap(filled).join(' ');
    this.#dates = new Dates(
      [...headings, ...whens.flatMap(({ date }) => date ?? [])],
      preamble,
      report,
    );
    const starts = table.rows.flatMap((row) => this.#when(this.cell(row, 'start')).clocks ?? []);
    this.#isTwelveHour = starts.every(
      ({ isBare, ms }) => isBare || (ms >= 7 * HOUR_MS && ms < 13 * HOUR_MS),
    );
    for (const row of table.preamble) this.#date = this.#dateOfHeading(row) ?? this.#date;
  }

  cell(row: Row, field: Field): string {
    return row.cells[this.#table.columns[field] ?? -1] ?? '';
  }

  /** Takes up the day from a row such as "Saturday 4 July", and says whether it was one. */
  takeHeading(row: Row): boolean {
    const date = this.#dateOfHeading(row);
    if (!date || (this.#when(this.cell(row, 'start')).clocks?.length && filled(row).length > 1))
      return false;
    const isOnlyDate =
      filled(row).length === 1 || (!this.cell(row, 'title') && !this.cell(row, 'speakers'));
    if (isOnlyDate) this.#date = date;
    return isOnlyDate;
  }

  /** `undefined` for a row with no time. */
  read(row: Row, room: string): Timing | undefined {
    const { line } = row;
    const [dateCell, startCell] = [this.cell(row, 'date'), this.cell(row, 'start')];
    const [day, start] = [this.#when(dateCell), this.#when(startCell)];
    const counted: Written | undefined = /^\d\d?$/.test(dateCell)
      ? { source: dateCell, kind: 'count', day: Number(dateCell) }
      : undefined;
    const own = start.date?.kind === 'date' ? start.date : (day.date ?? counted ?? start.date);
    const clocks = startCell || counted ? start.clocks : day.clocks;
    if (!clocks) {
      if (filled(row).length === 1) return undefined;
      this.#report.fail(
        line,
        `${quote(startCell || dateCell)} is not a time such as 09:30 or 2:15 pm.`,
      );
    }
    const hasOnlyDates = this.#table.columns.start === undefined || start.date?.kind === 'date';
    const allDay =
      isYes(this.cell(row, 'allDay')) ||
      ALL_DAY.test(startCell) ||
      (hasOnlyDates && !!own && !clocks[0]);
    this.#date = own ?? this.#date;
    if (!clocks[0] && !allDay) return undefined;
    if (dateCell && !own && !/^["”〃]$/.test(dateCell)) {
      if (!/\d/.test(dateCell)) return undefined;
      this.#report.fail(line, `${quote(dateCell)} is not a date such as 2026-07-04.`);
    }
    if (!own && this.#date)
      this.#report.note(line, 'A row with no date is on the day named above it.');
    const dayMs = this.#date
      ? this.#dates.dayMs(this.#date, line)
      : this.#dates.firstDayMs(line, 'this time has no date');

    const end = this.#when(this.cell(row, 'end'));
    const endDate = [this.#when(this.cell(row, 'endDate')).date, end.date, start.endDate].find(
      (date) => date?.kind === 'date',
    );
    const endDayMs = endDate && this.#dates.dayMs(endDate, line);
    if (allDay || !clocks[0]) {
      // Outlook ends a whole day at the next midnight; people name the last day.
      const extraMs = end.clocks?.[0]?.ms === 0 ? 0 : DAY_MS;
      return { allDay, start: { wallMs: dayMs }, end: { wallMs: (endDayMs ?? dayMs) + extraMs } };
    }
    const startMs =
      dayMs + this.#sinceMidnight(clocks[0], dayMs, line, room, start.date?.kind === 'date');
    const endClock = end.clocks?.[0] ?? clocks[1];
    if (!end.clocks)
      this.#report.fail(
        line,
        `${quote(this.cell(row, 'end'))} is not a time such as 09:30 or 2:15 pm.`,
      );
    const offsetMs = start.offsetMs ?? day.offsetMs;
    return {
      start: this.#moment(row, startMs, offsetMs),
      end:
        endClock &&
        this.#moment(
          row,
          this.#endMs(startMs, endDayMs ?? dayMs, dayMs, endClock, line),
          end.offsetMs ?? offsetMs,
        ),
      durationMs: endClock ? undefined : this.#duration(row),
    };
  }

  #sinceMidnight(
    clock: Clock,
    dayMs: number,
    line: number,
    room: string,
    isStamp: boolean,
  ): number {
    let clockMs = clock.ms;
    const above = this.#above?.dayMs === dayMs ? this.#above : undefined;
    if (clock.isBare && this.#isTwelveHour && clockMs < NOON_MS) {
      const followsAfternoon =
        above?.room === room &&
        above.clockMs > NOON_MS &&
        clockMs + NOON_MS >= above.clockMs &&
        above.clockMs < 22 * HOUR_MS;
      if (clockMs < 7 * HOUR_MS || followsAfternoon) {
        clockMs += NOON_MS;
        this.#report.note(line, 'A time with no am or pm is taken to be after noon.');
      }
    }
    if (clockMs < DAWN_MS && above && above.clockMs >= EVENING_MS && !isStamp) {
      clockMs += DAY_MS;
      this.#report.note(
        line,
        'A time in the small hours, listed after an evening, is taken to be in that night.',
      );
    }
    this.#above = { dayMs, clockMs, room };
    return clockMs;
  }

  #endMs(startMs: number, endDayMs: number, dayMs: number, clock: Clock, line: number): number {
    const endMs = endDayMs + clock.ms;
    if (endMs >= startMs || endDayMs !== dayMs) return endMs;
    const later =
      [...(clock.isBare ? [endMs + NOON_MS] : []), endMs + DAY_MS].find((ms) => ms >= startMs) ??
      endMs;
    if (later - startMs > NOON_MS)
      this.#report.note(
        line,
        'The end is before the start, so it is taken to be on the next day. Check it.',
      );
    return later;
  }

  #duration(row: Row): number | undefined {
    const cell = this.cell(row, 'duration');
    const isInHours = /\b(?:h|hrs?|hours?)\b(?!:)/i.test(this.cell(this.#table.header, 'duration'));
    const durationMs = parseDuration(isInHours && /^[\d.,]+$/.test(cell) ? `${cell}h` : cell);
    if (durationMs !== undefined || !/\d/.test(cell)) return durationMs;
    return this.#report.fail(row.line, `${quote(cell)} is not a duration such as 1:30 or 90 min.`);
  }

  #moment(row: Row, wallMs: number, offsetMs: number | undefined): Moment {
    if (offsetMs !== undefined) return { wallMs, offsetMs };
    if (/\butc\b(?! ?[+-])/i.test(this.cell(this.#table.header, 'start')))
      return { wallMs, offsetMs: 0 };
    const name = this.cell(row, 'timeZone');
    const zone = this.#ianaName(name);
    if (name && !zone)
      this.#report.note(
        row.line,
        `The unknown time zone ${quote(name)} is taken to be the venue's.`,
      );
    return { wallMs, zone };
  }

  #dateOfHeading(row: Row): Written | undefined {
    const cells = filled(row);
    if (cells.length > 2 || cells.some((cell) => cell.length > 200 || isRangeOfDays(cell)))
      return undefined;
    if (
      cells.some((cell) =>
        /\b(?:updated|exported|printed|generated|version|as of|stand)\b/i.test(cell),
      )
    )
      return undefined;
    const dates = cells.flatMap((cell) => this.#when(cell).date ?? []);
    return dates.find(({ kind }) => kind === 'date') ?? dates[0];
  }

  #when(cell: string): When {
    const when = this.#whens.get(cell) ?? parseWhen(cell);
    this.#whens.set(cell, when);
    return when;
  }
}
