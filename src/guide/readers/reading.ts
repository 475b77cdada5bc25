import type { Details, Prose, Schedule } from '../schedule.ts';

export const MAX_SCHEDULE_BYTES = 50_000_000;

export interface ReadOptions {
  /** What messages call the file. It never decides how the file is read. */
  name: string;
  /** `--time-zone`: the venue's. It overrides the file's. */
  timeZone?: string | undefined;
  /** `--date-order`: whether 03/04 is in April or in March. */
  dateOrder?: 'dmy' | 'mdy' | undefined;
  /** `--encoding`: a label from the WHATWG Encoding Standard, such as `windows-1250`. */
  encoding?: string | undefined;
  /** `--first-day`, as `2026-07-04`: for a sheet that gives no year, or only "Day 2" or "Friday". */
  firstDay?: string | undefined;
  /** `--column title=Talk`: from a field to the heading of the sheet's column that holds it. */
  columns?: Record<string, string> | undefined;
  /** `--accept-odd`: takes a programme that is mostly untitled, or all at one time. */
  acceptOdd?: boolean | undefined;
  /** The last guide's. Sessions with no ids of their own keep those that they have there. */
  before?: Schedule | undefined;
}

export interface Reading {
  /** For people, such as "iCalendar". */
  format: string;
  schedule: Schedule;
  details: Details<Prose>;
  /** For a sheet or a list: from each field to its column. */
  columns: Record<string, string>;
  /** All that was assumed, repaired or skipped, with lines. */
  notes: string[];
}

/** A fault in a schedule or an option. Its message says where, why and what to do. */
export class ScheduleError extends Error {
  override name = 'ScheduleError';
  /** Whether an option's value is at fault, and not the file. */
  isWrongCall = false;
}
