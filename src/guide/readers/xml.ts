import { SaxesParser } from 'saxes';
import type { Draft } from './draft.ts';
import { readFrab } from './json/frab.ts';
import { LINE, type Node } from './json/tree.ts';
import { quote, type Report } from './report.ts';
import { groupBy, lineAt } from './text.ts';

interface Element {
  name: string;
  line: number;
  attributes: Record<string, string>;
  children: Element[];
  /** Of a field of prose, with any markup that it holds. */
  text: string;
}

const OTHER_ROOTS = new Map([
  ['Workbook', 'an Excel 2003 XML spreadsheet'],
  ['office:document', 'a flat OpenDocument file'],
  ['rss', 'an RSS feed'],
  ['feed', 'an Atom feed'],
  ['iCalendar', 'a calendar in xCal'],
  ['icalendar', 'a calendar in xCal'],
]);

const PROSE = /^(?:title|subtitle|abstract|description)$/;

/** Pentabarf's XML says what frab's JSON says, so it is put in that shape. */
export function readXml(source: string, report: Report): Draft {
  const root = parse(source, report);
  const conference = within(root, 'conference')[0] ?? root;
  const tracks = [conference, ...within(conference, 'tracks'), ...within(root, 'tracks')];
  const days = [root, ...within(root, 'days')]
    .flatMap((parent) => within(parent, 'day'))
    .map((day) => {
      const rooms = groupBy([day, ...within(day, 'room')], (room) =>
        room === day ? '' : (room.attributes.name ?? ''),
      );
      const events = [...rooms].map(
        ([name, same]) =>
          [name, same.flatMap((room) => within(room, 'event')).map(eventOf)] as const,
      );
      return { ...day.attributes, rooms: Object.fromEntries(events) };
    });
  const placed = new Set(
    days.flatMap((day) => Object.values(day.rooms).flat()).map((event) => event[LINE]),
  );
  for (const line of root.eventLines) {
    if (!placed.has(line)) report.leaveOut(line, '', 'it is not inside a <day> and a <room>');
  }
  const rooms = within(root, 'day').flatMap((day) => within(day, 'room'));
  const fields = {
    ...flatten(conference),
    days,
    rooms: rooms.map(({ attributes }) => attributes),
    tracks: tracks.flatMap((parent) => within(parent, 'track')).map(named),
  };
  const generator = within(root, 'generator')[0]?.attributes.name ?? '';
  return readFrab({ conference: fields }, 'frab XML', generator, report);
}

const within = (parent: Element, name: string): Element[] =>
  parent.children.filter((child) => child.name === name);

const flatten = ({ attributes, children, line }: Element): Node => ({
  ...attributes,
  ...Object.fromEntries(children.map(({ name, text }) => [name, text])),
  [LINE]: line,
});

const named = (element: Element): Node => ({ name: element.text, ...flatten(element) });

function eventOf(event: Element): Node {
  const all = (name: string): Node[] =>
    within(event, name).flatMap(({ children }) => children.map(named));
  return {
    ...flatten(event),
    persons: all('persons'),
    links: all('links'),
    attachments: all('attachments'),
  };
}

function parse(source: string, report: Report): Element & { eventLines: number[] } {
  const top: Element = { name: '', line: 1, attributes: {}, children: [], text: '' };
  const open = [top];
  const current = (): Element => open.at(-1) ?? top;
  const eventLines: number[] = [];
  const parser = new SaxesParser();
  // Nothing may come before the declaration, but templates leave blank lines there.
  const body = source.trimStart();
  const skipped = lineAt(source, source.length - body.length) - 1;
  let markupDepth = 0;
  let isAtEnd = false;

  parser.on('doctype', (doctype) => {
    if (!doctype.includes('<!ENTITY')) return;
    const line = lineAt(source, source.indexOf('<!ENTITY'));
    report.fail(
      line,
      'the file defines XML entities, which no schedule needs. Remove its DOCTYPE.',
    );
  });
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '');
    const fault = isAtEnd ? 'stops short, so the file is cut off' : `is not well formed (${cause})`;
    report.fail(parser.line + skipped, `the XML ${fault}. Export it again.`);
  });
  parser.on('opentag', ({ name, attributes }) => {
    const line = parser.line + skipped;
    if (current() === top && name !== 'schedule') {
      const kind = OTHER_ROOTS.get(name) ?? 'XML of another kind';
      const advice = /sheet|OpenDoc/.test(kind)
        ? 'Save it as .xlsx, .ods or CSV.'
        : 'Export frab, Pentabarf or pretalx XML, or iCalendar.';
      report.fail(line, `this is ${kind}: it opens with ${quote(name)}, not "schedule". ${advice}`);
    }
    if (PROSE.test(current().name)) {
      markupDepth++;
      if (/^(?:p|br|li|div)$/.test(name)) current().text += '\n\n';
      return;
    }
    if (name === 'event') eventLines.push(line);
    const element = { name, line, attributes: { ...attributes }, children: [], text: '' };
    current().children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => (markupDepth > 0 ? markupDepth-- : open.pop()));
  parser.on('text', (text) => (current().text += text));
  parser.on('cdata', (text) => (current().text += text));

  // XML forbids control characters, but they come along when an abstract is pasted from slides.
  parser.write(body.replace(/[^\P{Cc}\t\n\x7f-\x9f]/gu, ' '));
  isAtEnd = true;
  parser.close();
  return { ...(top.children[0] ?? top), eventLines };
}
