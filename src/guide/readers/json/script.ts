import JSON5 from 'json5';
import type { Report } from '../report.ts';
import { lineAt } from '../text.ts';

const TOKEN =
  /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'|\/\/.*|\/\*[^]*?(?:\*\/|$)|[[\]{}]/g;

export const isScript = (head: string): boolean =>
  /^(?:\/\/.*\n\s*)+[[{]/.test(head) ||
  /^(?:\s|\/\/.*\n|\/\*[^]*?\*\/)*(?:(?:var|let|const|export const) [\w$]+|(?:window|module)\.[\w$]+) *=\s*[[{]/.test(
    head,
  );

/** The data in `var program = […]; var people = […];`, by name. It is parsed, and never run. */
export function parseScript(source: string, report: Report): unknown {
  const values = new Map<string, unknown>();
  let [depth, from] = [0, 0];
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (/^[[{]/.test(token) && depth++ === 0) from = index;
    if (!/^[\]}]/.test(token) || --depth > 0) continue;
    const name = /([\w$]+) *=\s*$/.exec(source.slice(Math.max(0, from - 60), from))?.[1];
    try {
      // ConClár takes two lists with no names: the programme, and then its people.
      values.set(
        name ?? (values.size ? 'people' : 'program'),
        JSON5.parse(source.slice(from, index + 1)),
      );
    } catch (error) {
      const { lineNumber = 1 } = error as { lineNumber?: number };
      report.fail(
        lineAt(source, from) + lineNumber - 1,
        'this JavaScript holds code as well as data, and is never run. Export the programme as JSON.',
      );
    }
  }
  if (depth > 0)
    report.fail(
      lineAt(source, source.length),
      'the JavaScript stops short, so the file is cut off.',
    );
  return values.size === 1 ? [...values.values()][0] : Object.fromEntries(values);
}
