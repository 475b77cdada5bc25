import type { Draft } from '../draft.ts';
import type { Report } from '../report.ts';
import { isHeadingOf } from '../sheet/headings.ts';
import { readTable } from '../sheet/index.ts';
import { findHeader, tableOf, type Row } from '../sheet/table.ts';
import { findSessions, unwrapped } from './records.ts';
import { fieldsOf, isNode, list, node, nodes, text, type Node } from './tree.ts';

const MAX_FIELDS = 200;

const stemOf = (key: string): string =>
  key
    .replace(/(?:[-_ ]ids?|Ids?)$/, '')
    .toLowerCase()
    .replace(/s$/, '');

/** Finds what a field such as `speakers: [7]` or `room_id: 2` refers to, in the file's other lists. */
function resolver(root: Node): (key: string, reference: unknown) => unknown {
  const known = new Map<string, Node>();
  const kindOf = (key: string): string =>
    (['speakers', 'room'] as const).find((field) => isHeadingOf(field, stemOf(key))) ?? stemOf(key);
  for (const [name, items] of fieldsOf(root)) {
    const keyed = fieldsOf(items).map(([id, item]): Node => ({ id, ...node(item) }));
    for (const item of [...nodes(items), ...keyed]) {
      const kind = kindOf(name === 'included' ? text(item.type) : name);
      known.set(`${kind} ${text(item.id, item.key, item.slug)}`, unwrapped(item));
    }
  }
  const kinds = new Map<string, string>();
  return (key, reference) => {
    if (!kinds.has(key)) kinds.set(key, kindOf(key));
    const found = known.get(
      `${kinds.get(key)} ${text(isNode(reference) ? reference.id : reference)}`,
    );
    return found ? { ...found, ...node(reference) } : reference;
  };
}

function nameOf(value: unknown): string {
  if (!isNode(value))
    return typeof value === 'boolean' ? String(value) : text(value).replace(/^(?:null|~)$/, '');
  const { name, title, label, fullName, full_name: full } = value;
  // KonOpas lists the parts of a name: first, last, prefix and suffix.
  const [first, last, prefix, suffix] = list(name);
  const parts = [
    prefix,
    first,
    last,
    suffix,
    value.firstName,
    value.first_name,
    value.lastName,
    value.last_name,
  ];
  return (
    text(
      name,
      fullName,
      full,
      title,
      label,
      value.value,
      value.dateTime,
      value.date,
      value.rendered,
      value.en,
    ) ||
    parts
      .map((part) => text(part))
      .filter(Boolean)
      .join(' ')
  );
}

/** KonOpas and ConClár write a track, a type or a language among the tags, as "Track:Science". */
function tagsOf(tags: unknown): [string, string][] {
  return list(tags).flatMap((tag) => {
    const written =
      isNode(tag) && tag.category ? `${text(tag.category)}:${nameOf(tag)}` : nameOf(tag);
    const [, category, value = ''] =
      /^(track|type|format|language|category):(.*)/i.exec(written) ?? [];
    return category ? [[category.toLowerCase(), value] as [string, string]] : [];
  });
}

/** Any list of sessions, read as a sheet whose headings are the names of their fields. */
export function readList(root: unknown, format: string, report: Report): Draft | undefined {
  const top = node(root);
  const grid = list(top.values ?? root);
  report.unit = 'entry';
  if (grid.length > 0 && grid.every(Array.isArray)) {
    const rows = grid.map((cells, index) => ({ line: index + 1, cells: cells.map(nameOf) }));
    const header = findHeader(rows, report);
    if (header) return readTable(tableOf(rows, header, report), format, report);
  }
  const records = findSessions(root, report);
  if (records.length === 0) return undefined;
  const resolve = resolver(top);
  const headings = new Map<string, number>();
  const biographies = new Map<string, string>();
  const rows = records.map((record, index): Row => {
    const cells: string[] = [];
    for (const [key, value] of [...tagsOf(record.tags), ...fieldsOf(record)]) {
      const given = Array.isArray(value) ? (value as unknown[]) : [value];
      const items = given.map((item) => resolve(key, item));
      const isReference = items.some((item, at) => item !== given[at]);
      const heading = isReference ? key.replace(/(?:[-_ ]id|Id)(s?)$/, '$1') : key;
      if (!headings.has(heading) && headings.size < MAX_FIELDS)
        headings.set(heading, headings.size);
      for (const item of items.filter(isNode)) {
        const biography = text(
          item.bio,
          item.biography,
          item['long-biography'],
          item.long_biography,
          item['short-biography'],
          item.short_biography,
        );
        if (biography) biographies.set(nameOf(item), biography);
      }
      const names = items.map(nameOf).filter(Boolean);
      // A name that ends a line is never split at its commas.
      const isPeople = isHeadingOf('speakers', heading) && typeof value === 'object';
      const cell = isPeople ? names.map((name) => `${name}\n`).join('') : names.join(', ');
      const at = headings.get(heading);
      if (at !== undefined) cells[at] ||= cell;
    }
    return { line: index + 1, cells: Array.from(cells, (cell = '') => cell) };
  });
  const all = [{ line: 0, cells: [...headings.keys()] }, ...rows];
  const table = { ...tableOf(all, { index: 0, score: 0 }, report), isRecords: true };
  const draft = readTable(table, format, report);
  for (const person of draft.entries.flatMap(({ people = [] }) => people))
    person.biography ||= biographies.get(person.name);
  const event = { ...top, ...node(top.event), ...node(top.conference) };
  return {
    ...draft,
    title: text(event.title, event.name),
    zoneName: text(event.timezone, event.timeZone, event.time_zone),
  };
}
