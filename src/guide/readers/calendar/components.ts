import { quote, type Report } from '../report.ts';

export interface Property {
  line: number;
  /** The whole line, unfolded. */
  source: string;
  parameters: Map<string, string>;
  value: string;
}

export interface Component {
  name: string;
  line: number;
  properties: Map<string, Property[]>;
  children: Component[];
}

export const all = (component: Component, name: string): Property[] =>
  component.properties.get(name) ?? [];

export const unescaped = (value: string): string =>
  value.replace(/\\([\\;,:"nN])/g, (_, mark: string) => (/n/i.test(mark) ? '\n' : mark));

export const textOf = (component: Component, name: string): string =>
  unescaped(all(component, name)[0]?.value ?? '').trim();

const PARAMETER = /;([\w-]+)=((?:"[^"]*"|[^";:]){0,2000})/y;

function propertyOf(source: string, line: number): [string, Property] | undefined {
  const name = /^[\w-]+/.exec(source)?.[0] ?? '';
  const parameters = new Map<string, string>();
  let at = (PARAMETER.lastIndex = name.length);
  for (let match; (match = PARAMETER.exec(source)); at = PARAMETER.lastIndex) {
    parameters.set(match[1]?.toUpperCase() ?? '', match[2]?.replaceAll('"', '') ?? '');
  }
  if (!name || source[at] !== ':') return undefined;
  return [name.toUpperCase(), { line, source, parameters, value: source.slice(at + 1) }];
}

function unfold(source: string): { text: string; line: number }[] {
  const lines: { text: string; line: number }[] = [];
  source.split('\n').forEach((text, index) => {
    const last = lines.at(-1);
    if (last && /^[ \t]/.test(text)) last.text += text.slice(1);
    else if (text.trim()) lines.push({ text: text.trimStart(), line: index + 1 });
  });
  return lines;
}

/** ical.js's parser keeps no line numbers, and gives up on a whole file for one stray line. */
export function parseCalendars(source: string, report: Report): Component[] {
  const top: Component = { name: '', line: 1, properties: new Map(), children: [] };
  const open = [top];
  const lines = unfold(source);
  let previous: Property | undefined;
  for (const { text, line } of lines) {
    const current = open.at(-1) ?? top;
    const [name, property] = propertyOf(text, line) ?? [];
    if (!name || !property) {
      if (previous) previous.value += `\\n${text}`;
      report.note(
        line,
        `A line is not iCalendar, and is ${previous ? 'read as more of the text above' : 'ignored'}.`,
      );
      continue;
    }
    previous = name === 'DESCRIPTION' || name === 'SUMMARY' ? property : undefined;
    const word = property.value.trim().toUpperCase();
    if (name === 'BEGIN') {
      const child = { name: word, line, properties: new Map(), children: [] };
      current.children.push(child);
      open.push(child);
    } else if (name === 'END') {
      if (current === top || word !== current.name) {
        report.fail(
          line,
          `${quote(text)} does not end what began on line ${current.line}, so the file is damaged or cut off. Export it again.`,
        );
      }
      open.pop();
    } else if (!current.properties.get(name)?.push(property)) {
      current.properties.set(name, [property]);
    }
  }
  if (open.length > 1) {
    report.fail(
      lines.at(-1)?.line ?? 1,
      'there is no END:VCALENDAR, so the file is cut off. Export it again.',
    );
  }
  const stray = top.children.find(({ name }) => name !== 'VCALENDAR');
  if (stray) report.fail(stray.line, 'this is outside any calendar. Export the file again.');
  return top.children;
}
