import { bonnmotion } from './bonnmotion.ts';
import type { Format } from './format.ts';
import { BrokenLine, dataLines, shorten, TraceError, type Line } from './lines.ts';
import { ns2 } from './ns2.ts';
import { oneConnections } from './one-connections.ts';
import { oneMovement } from './one-movement.ts';
import { sociopatterns } from './sociopatterns.ts';
import type { Trace } from './trace.ts';

export { TraceError, type Trace };

/** The earlier wins a tie: a contact's three numbers could also be a waypoint. */
const FORMATS: Format[] = [ns2, sociopatterns, bonnmotion, oneMovement, oneConnections];

/** Enough that a broken line near the top cannot disguise the format. */
const LINES_JUDGED = 40;

function detect(lines: Line[], text: string): Format | undefined {
  const [first, ...rest] = lines.slice(0, LINES_JUDGED) as [Line, ...Line[]];
  // The first line may be a header, so it counts for less.
  const votes = FORMATS.map(
    (format) =>
      2 * rest.filter((line) => format.resembles(line, text)).length +
      Number(format.resembles(first, text)),
  );
  // Every BonnMotion node starts at time 0, so a file of such lines alone is one of still nodes.
  if (lines.every((line) => /^0(\s+\S+){2}$/.test(line.text))) return bonnmotion;
  const most = Math.max(...votes);
  return most > 0 ? FORMATS[votes.indexOf(most)] : undefined;
}

/** Reads a trace in any of the formats. `file` names it in a `TraceError`. */
export function parseTrace(text: string, file = 'the trace'): Trace {
  const lines = dataLines(text);
  const [first] = lines;
  if (!first) throw new TraceError(`${file} is empty. A trace needs at least one node.`);
  const broken = (line: Line, problem: string, valid: string): TraceError =>
    new TraceError(`${file}, line ${line.number}: ${problem}: \`${shorten(line.text)}\`. ${valid}`);
  const rule = ({ title, expects }: Format): string => `In ${title}, each line is ${expects}.`;

  const format = detect(lines, text);
  if (!format) throw broken(first, 'the format is unknown', FORMATS.map(rule).join(' '));
  try {
    const trace = format.read(lines, text);
    if ((trace.movement ? trace.movement.paths : trace.contacts.contacts).length > 0) return trace;
    throw new TraceError(
      `${file} holds no ${trace.movement ? 'nodes' : 'contacts'}. ${rule(format)}`,
    );
  } catch (error) {
    throw error instanceof BrokenLine ? broken(error.line, error.message, rule(format)) : error;
  }
}
