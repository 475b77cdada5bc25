/** A trace that cannot be read. Its message is one line: where, what, and what is valid. */
export class TraceError extends Error {
  override name = 'TraceError';
}

export interface Line {
  /** Counted from 1, with blank lines and comments. */
  number: number;
  text: string;
}

/** Thrown by a reader, which knows neither the file's name nor how to word its format. */
export class BrokenLine extends Error {
  readonly line: Line;

  constructor(line: Line, problem: string) {
    super(problem);
    this.line = line;
  }
}

/** Every line that is neither blank nor a comment. */
export function dataLines(text: string): Line[] {
  const lines: Line[] = [];
  text.split(/\r\n?|\n/).forEach((raw, index) => {
    // `trim` takes a byte-order mark too. Ctrl-Z ends some files from Windows.
    const trimmed = raw.replaceAll('\x1a', '').trim();
    if (trimmed !== '' && !trimmed.startsWith('#'))
      lines.push({ number: index + 1, text: trimmed });
  });
  return lines;
}

export const fieldsOf = (line: Line): string[] => line.text.split(/\s+/);

export const isNumber = (field = ''): boolean =>
  /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(field) && Number.isFinite(Number(field));

export function numberIn(line: Line, field: string | undefined, role: string): number {
  if (field === undefined) throw new BrokenLine(line, `the ${role} is missing`);
  if (isNumber(field)) return Number(field);
  throw new BrokenLine(line, `the ${role} "${shorten(field)}" is not a number`);
}

export function amountIn(line: Line, field: string | undefined, role: string): number {
  const amount = numberIn(line, field, role);
  if (amount < 0) throw new BrokenLine(line, `the ${role} ${field} is negative`);
  return amount;
}

const SHOWN_CHARACTERS = 80;

/** One line of BonnMotion's can run to megabytes. */
export const shorten = (text: string): string =>
  text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
