import { ScheduleError, type ReadOptions } from './reading.ts';
import { groupBy } from './text.ts';

/** A value from the file, made short and harmless enough to print on a terminal. */
export function quote(value: string): string {
  const short = value.length > 60 ? `${value.slice(0, 59)}…` : value;
  return `"${short.replace(/[\p{Cc}\s]+/gu, ' ')}"`;
}

/** More than a sheet has rows. */
const SHEET_LINES = 2 ** 24;
const PLURALS = { line: 'lines', row: 'rows', entry: 'entries' };

/** What one reading has to tell the organiser. */
export class Report {
  readonly options: ReadOptions;
  /** What a line's number counts. */
  unit: 'line' | 'row' | 'entry' = 'line';
  readonly #linesByNote = new Map<string, Set<number>>();
  readonly #sheets: string[] = [];

  constructor(options: ReadOptions) {
    this.options = options;
  }

  /** A workbook's lines count on from what this returns, and so tell their sheet. */
  addSheet(name: string): number {
    this.unit = 'row';
    return this.#sheets.push(name) * SHEET_LINES;
  }

  fail(line: number | null, message: string): never {
    throw new ScheduleError(
      `${this.options.name}${line ? `, ${this.#placeOf([line])}` : ''}: ${message}`,
    );
  }

  refuseOption(message: string): never {
    throw Object.assign(new ScheduleError(message), { isWrongCall: true });
  }

  note(line: number | null, message: string): void {
    const lines = this.#linesByNote.get(message) ?? new Set();
    this.#linesByNote.set(message, line ? lines.add(line) : lines);
  }

  leaveOut(line: number, title: string, reason = 'it has no start time'): void {
    this.note(line, `${title ? quote(title) : 'An entry'} is left out: ${reason}.`);
  }

  /** A note that holds for many lines is given once. */
  notes(): string[] {
    return [...this.#linesByNote].map(([message, set]) => {
      const lines = [...set].sort((a, b) => a - b);
      if (lines.length === 0) return message;
      const more = lines.length > 10 ? ` and ${lines.length - 10} more` : '';
      const place = this.#placeOf(lines.slice(0, 10)).replace(/^./, (first) => first.toUpperCase());
      return `${place}${more}: ${message}`;
    });
  }

  #placeOf(lines: number[]): string {
    const sheetOf = (line: number): string => {
      const name = this.#sheets[Math.floor(line / SHEET_LINES) - 1];
      return name === undefined ? '' : `sheet ${quote(name)}, `;
    };
    return [...groupBy(lines, sheetOf)]
      .map(([sheet, some]) => {
        const numbers = some.map((line) => line % SHEET_LINES).join(', ');
        return `${sheet}${some.length > 1 ? PLURALS[this.unit] : this.unit} ${numbers}`;
      })
      .join('; ');
  }
}
