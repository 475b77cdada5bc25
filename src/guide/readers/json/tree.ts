import type { Report } from '../report.ts';
import { quote } from '../report.ts';
import { lineAt } from '../text.ts';
import { parseIso, type Moment } from '../time/moment.ts';

/** An object of unknown shape. Exporters differ too much for a schema, so fields are read singly. */
export type Node = Record<string, unknown>;

/** Where a node keeps the line that it starts on. No file can hold this key by accident. */
export const LINE = '\0line';

export const isNode = (value: unknown): value is Node =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const node = (value: unknown): Node => (isNode(value) ? value : {});
export const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const nodes = (value: unknown): Node[] => list(value).filter(isNode);
export const lineOf = (value: Node): number => Number(value[LINE]) || 1;
export const fieldsOf = (value: unknown): [string, unknown][] =>
  Object.entries(node(value)).filter(([key]) => key !== LINE);

/** The first of the values that has any text. pretalx gives `{ en: …, de: … }` for some. */
export function text(...values: unknown[]): string {
  for (const value of values) {
    const choices = isNode(value)
      ? [value.en, ...fieldsOf(value).map(([, each]) => each)]
      : [value];
    const found = choices.find(
      (each) => typeof each === 'number' || (typeof each === 'string' && each.trim()),
    );
    if (found !== undefined) return String(found as string | number).trim();
  }
  return '';
}

export function momentIn(owner: Node, value: unknown, report: Report): Moment | undefined {
  const source = text(value);
  if (!source) return undefined;
  return (
    parseIso(source) ??
    report.fail(lineOf(owner), `${quote(source)} is not a date and time such as 2026-07-04T09:30.`)
  );
}

/** Finds what an id refers to. What is given in place of an id stands for itself. */
export function indexBy(key: string, items: unknown): (reference: unknown) => Node {
  const index = new Map(nodes(items).map((item) => [text(item[key]), item]));
  return (reference) => ({
    ...index.get(text(isNode(reference) ? reference[key] : reference)),
    ...node(reference),
  });
}

export function parseJson(source: string, report: Report): unknown {
  try {
    JSON.parse(source);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    const isCut =
      !/[\]}]$/.test(source.trimEnd()) ||
      Number(position) >= source.trimEnd().length ||
      /end of JSON/.test(String(error));
    const at = isCut ? source.trimEnd().length : Number(position ?? NaN);
    const cause = isCut
      ? 'stops short, so the file is cut off'
      : `is not valid (${(error as Error).message.replace(/\p{Cc}/gu, ' ')})`;
    report.fail(
      Number.isNaN(at) ? null : lineAt(source, at),
      `the JSON ${cause}. Export it again.`,
    );
  }
  return JSON.parse(withLines(source));
}

/** `JSON.parse` forgets positions, so each object is given its line as a field. */
function withLines(source: string): string {
  const key = JSON.stringify(LINE);
  let line = 1;
  let inString = false;
  return source.replace(/\\.|["\n]|\{(?!\s*\})/g, (token) => {
    if (token === '"') inString = !inString;
    if (token === '\n') line++;
    return token === '{' && !inString ? `{${key}:${line},` : token;
  });
}
