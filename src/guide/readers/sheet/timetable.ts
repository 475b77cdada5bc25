import type { Entry } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import type { Clock } from '../time/clock.ts';
import { DAWN_MS, DAY_MS, HOUR_MS, parseDuration, type Moment } from '../time/moment.ts';
import { zoneNamer, zoneStatedBy, type StatedZone } from '../time/zone-names.ts';
import { isDay } from './contents.ts';
import { Dates } from './dates.ts';
import type { Field } from './headings.ts';
import { lengthsAreSeconds } from './lengths.ts';
import { noteDoubts } from './doubts.ts';
import { isYes } from './yes-no.ts';
import { Weeks } from './weeks.ts';
import { cellAt, filled, type Row, type Table } from './table.ts';
import { isRangeOfDays, parseWhen, takeZone, type When, type Written } from './when.ts';

export type Timing = Pick<Entry, 'start' | 'end' | 'durationMs' | 'allDay'>;

const NOON_MS = 12 * HOUR_MS;
const EVENING_MS = 17 * HOUR_MS;
const ALL_DAY = /^(?:all[ -]?day|ganzt[aä]gig|toute la journ[eé]e|todo el d[ií]a)$/i;

/** Reads the times of a sheet from top to bottom, since a row leans on those above it. */
export class Timetable {
  readonly #table: Table;
  readonly #report: Report;
  readonly #dates: Dates;
  readonly #whens = new Map<string, When>();
  readonly #ianaName = zoneNamer();
  /** Whether nothing in the sheet shows a 24-hour clock. */
  readonly #isTwelveHour: boolean;
  /** As the heading of the times gives it. */
  readonly #zone: StatedZone | undefined;
  readonly #weeks: Weeks;
  readonly #isInSeconds: boolean;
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
    const above = [table.day ?? '', ...table.header.cells, ...(table.preamble.at(-1)?.cells ?? [])];
    headings.push(...above.filter(isDay).flatMap((cell) => this.#when(cell).date ?? []));
    const preamble = [table.day, ...table.preamble.flatMap(filled)].join(' ');
    this.#dates = new Dates(
      [...headings, ...whens.flatMap(({ date }) => date ?? [])],
      preamble,
      report,
    );
    const starts = table.rows.flatMap((row) => this.#when(this.cell(row, 'start')).clocks ?? []);
    this.#isTwelveHour = starts.every(
      ({ isBare, ms }) => isBare || (ms >= 7 * HOUR_MS && ms < 13 * HOUR_MS),
    );
    this.takeDay(table.day ?? '');
    for (const row of table.preamble) {
      const date = this.#dateOfHeading(row);
      if (date?.kind === 'date' || this.#date?.kind !== 'date') this.#date = date ?? this.#date;
    }
    this.takeDay(this.cell(table.header, 'start'));
    this.#isInSeconds = lengthsAreSeconds(table);
    this.#zone = takeZone(this.cell(table.header, 'start'))[0];
    this.#weeks = new Weeks(
      table.rows.map((row) => ({
        line: row.line,
        room: this.cell(row, 'room'),
        date:
          this.#when(this.cell(row, 'date')).date ??
          this.#when(this.cell(row, 'start')).date ??
          this.#dateOfHeading(row),
      })),
      report,
    );
  }

  cell(row: Row, field: Field): string {
    return cellAt(row, this.#table.columns[field] ?? -1);
  }

  hasTime(row: Row): boolean {
    const [date, start] = [this.cell(row, 'date'), this.cell(row, 'start')];
    return ALL_DAY.test(start) || Boolean(this.#when(start || date).clocks?.length);
  }

  /** The rows that follow are on this day, if it is one. */
  takeDay(cell: string): void {
    if (isDay(cell)) this.#date = this.#when(cell).date;
  }

  /** Takes up the day from a row such as "Saturday 4 July", and says whether it was one. */
  takeHeading(row: Row): boolean {
    const date = this.#table.isRecords ? undefined : this.#dateOfHeading(row);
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
    if (this.#table.isRecords) this.#date = this.#above = undefined;
    if (!clocks?.length && (start.isOpen || day.isOpen)) {
      this.#date = own ?? this.#date;
      return undefined;
    }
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
      ? this.#dates.dayMs(this.#date, line) +
        (this.#date.kind === 'weekday' ? this.#weeks.laterMs(line) : 0)
      : this.#dates.firstDayMs(line, 'this time has no date');

    const end = this.#when(this.cell(row, 'end'));
    noteDoubts(this.#report, line, dayMs, [day, start], end);
    const endDayMs = this.#endDayMs(
      [this.#when(this.cell(row, 'endDate')).date, end.date, start.endDate, day.endDate],
      dayMs,
      line,
    );
    if (allDay || !clocks[0]) {
      if (start.date && !ALL_DAY.test(startCell) && !isYes(this.cell(row, 'allDay')))
        this.#report.note(line, 'A session with a date but no time is taken to last all day.');
      // Outlook ends a whole day at the next midnight; people name the last day.
      const extraMs = end.clocks?.[0]?.ms === 0 ? 0 : DAY_MS;
      return { allDay, start: { wallMs: dayMs }, end: { wallMs: (endDayMs ?? dayMs) + extraMs } };
    }
    const startMs =
      dayMs + this.#sinceMidnight(clocks[0], dayMs, line, room, start.date?.kind === 'date');
    const isOpenEnded =
      endDayMs !== undefined && endDayMs > dayMs && !end.clocks?.[0] && !clocks[1];
    if (isOpenEnded)
      this.#report.note(
        line,
        'With a last day but no end time, a session runs to the end of that day.',
      );
    const endClock = isOpenEnded ? { ms: DAY_MS, isBare: false } : (end.clocks?.[0] ?? clocks[1]);
    if (!end.clocks)
      this.#report.fail(
        line,
        `${quote(this.cell(row, 'end'))} is not a time such as 09:30 or 2:15 pm.`,
      );
    const zone = start.zone ?? day.zone ?? end.zone;
    return {
      start: this.#moment(row, startMs, zone),
      end:
        endClock &&
        this.#moment(
          row,
          this.#endMs(startMs, endDayMs ?? dayMs, dayMs, endClock, line),
          end.zone ?? zone,
        ),
      durationMs: endClock ? undefined : this.#duration(row),
    };
  }

  #endDayMs(dates: (Written | undefined)[], dayMs: number, line: number): number | undefined {
    const date = dates.find((each) => each?.kind === 'date') ?? dates.find(Boolean);
    if (date?.kind !== 'weekday') return date && this.#dates.dayMs(date, line);
    return dayMs + ((date.weekday - new Date(dayMs).getUTCDay() + 7) % 7) * DAY_MS;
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
    const unit = isInHours ? 'h' : this.#isInSeconds ? 's' : '';
    if (unit === 's') this.#report.note(row.line, 'Lengths are taken to be in seconds.');
    const durationMs = parseDuration(/^[\d.,]+$/.test(cell) ? cell + unit : cell);
    if (durationMs !== undefined || !/\d/.test(cell)) return durationMs;
    return this.#report.fail(row.line, `${quote(cell)} is not a duration such as 1:30 or 90 min.`);
  }

  #moment(row: Row, wallMs: number, own: StatedZone | undefined): Moment {
    const name = this.cell(row, 'timeZone');
    const zone = this.#ianaName(name);
    const stated = own ?? this.#zone ?? (zone ? undefined : zoneStatedBy(name));
    if (stated?.zone)
      this.#report.note(row.line, `The time is read on the clocks of ${stated.zone}.`);
    if (stated) return { wallMs, ...stated };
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
