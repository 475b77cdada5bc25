import { ScheduleError, type ReadOptions } from './reading.ts';

/** A value from the file, made short and harmless enough to print on a terminal. */
export function quote(value: string): string {
  const short = value.length > 60 ? `${value.slice(0, 59)}…` : value;
  return `"${short.replace(/[\p{Cc}\s]+/gu, ' ')}"`;
}

/** What one reading has to tell the organiser. */
export class Report {
  readonly options: ReadOptions;
  readonly #linesByNote = new Map<string, Set<number>>();

  constructor(options: ReadOptions) {
    this.options = options;
  }

  fail(line: number | null, message: string): never {
    throw new ScheduleError(`${this.options.name}${line ? `, line ${line}` : ''}: ${message}`);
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
      return `Line${lines.length > 1 ? 's' : ''} ${lines.slice(0, 10).join(', ')}${more}: ${message}`;
    });
  }
}
