import type { Line } from './lines.ts';
import type { Trace } from './trace.ts';

export interface Format {
  title: string;
  /** What a valid line is, to finish the sentence "In …, each line is …". */
  expects: string;
  /** Whether a line looks like this format's. The format that most early lines look like wins. */
  resembles(line: Line, text: string): boolean;
  /** Throws a `BrokenLine`. */
  read(lines: Line[], text: string): Trace;
}
