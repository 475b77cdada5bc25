import type { Report } from '../report.ts';
import { isDay, isTime } from '../sheet/contents.ts';
import { isHeadingOf, type Field } from '../sheet/headings.ts';
import { fieldsOf, isNode, node, text, type Node } from './tree.ts';

const MAX_DEPTH = 8;
/** YAML's aliases can make a small file a huge tree. */
const MAX_NODES = 1_000_000;

const isOneOf = (key: string, ...fields: Field[]): boolean =>
  fields.some((field) => isHeadingOf(field, key));
const isScalar = (value: unknown): boolean => typeof value !== 'object';

/** JSON:API, which Open Event speaks, keeps a record's fields apart from its id and its links. */
export function unwrapped(item: Node): Node {
  if (!isNode(item.attributes)) return item;
  const related = fieldsOf(item.relationships).map(([name, link]) => [name, node(link).data]);
  return { id: item.id, ...item.attributes, ...(Object.fromEntries(related) as Node) };
}

/**
 * The longest list of things that have times, wherever it lies in the tree. Sessions that are
 * grouped by day, time or room take those from their group.
 */
export function findSessions(root: unknown, report: Report): Node[] {
  const lists = new Map<string, Node[]>();
  const timeKeys = new Map<string, boolean>();
  const named = [report.options.columns?.start, report.options.columns?.date];
  let visited = 0;

  const isTimed = (item: Node): boolean =>
    fieldsOf(item).some(([key, value]) => {
      if (!timeKeys.has(key))
        timeKeys.set(key, isOneOf(key, 'start', 'date') || named.includes(key));
      return timeKeys.get(key) && text(isNode(value) ? value.dateTime : value);
    });
  const isTitled = (item: Node): boolean =>
    fieldsOf(item).some(
      ([key]) =>
        isOneOf(key, 'title', 'speakers', 'description') || key === report.options.columns?.title,
    );

  /** Whether there are sessions in it. */
  function walk(value: unknown, path: string, given: Node, depth: number): boolean {
    if (++visited > MAX_NODES)
      report.fail(null, 'it holds over a million values. Export only the programme.');
    if (typeof value !== 'object' || !value || depth > MAX_DEPTH) return false;
    const isList = Array.isArray(value);
    const inherited = isList ? given : { ...given, ...sharedBy(value as Node, path) };
    const members: Node[] = [];
    let hasGroups = false;
    for (const [key, child] of isList ? [...value.entries()] : fieldsOf(value)) {
      const name = String(key);
      const ofKey = isList ? undefined : meaningOfKey(name, path);
      const item = isNode(child) ? unwrapped(child) : child;
      // A session's own speakers and room are no groups of sessions.
      if (depth > 0 && !isList && isOneOf(name, 'speakers', 'track', 'kind')) continue;
      const step = isList || ofKey ? '*' : name;
      if (walk(item, `${path}/${step}`, { ...inherited, ...ofKey }, depth + 1)) hasGroups = true;
      else if (isNode(item)) members.push(withInherited(item, { ...inherited, ...ofKey }));
    }
    const sessions = members.filter((item) => isTimed(item) && isTitled(item));
    const own = Object.values(value).some((item) => isNode(item) && isTimed(unwrapped(item)));
    // A group's time makes sessions only of what is called so.
    const isNamed = /(?:sessions|talks|events|items|slots|entries|\*)$/i.test(path);
    if (sessions.length === 0 || !(own || isNamed) || (!isList && sessions.length < 2))
      return hasGroups;
    const list = lists.get(path) ?? [];
    for (const member of isList ? members : sessions) list.push(member);
    lists.set(path, list);
    return true;
  }

  walk(root, '', {}, 0);
  return [...lists.values()].sort((a, b) => b.length - a.length)[0] ?? [];
}

function meaningOfKey(key: string, path: string): Node | undefined {
  if (isDay(key)) return { date: key };
  if (isTime(key)) return { start: key };
  return /(?:rooms|stages)$/i.test(path) ? { room: key } : undefined;
}

/** What a day, a slot or a room says for the sessions in it. The event's own times are not theirs. */
function sharedBy(group: Node, path: string): Node {
  const fields: Field[] = path.includes('*') ? ['date', 'start', 'end', 'room', 'track'] : ['date'];
  const shared = fieldsOf(group).filter(
    ([key, value]) => isScalar(value) && isOneOf(key, ...fields),
  );
  const name = text(group.name, group.title);
  return {
    ...(name && isDay(name) && { date: name }),
    ...(name && /(?:rooms|stages|locations)\/\*$/i.test(path) && { room: name }),
    ...(name && /tracks\/\*$/i.test(path) && { track: name }),
    ...Object.fromEntries(shared),
  };
}

function withInherited(item: Node, inherited: Node): Node {
  const own = Object.keys(item);
  const isOwn = (key: string): boolean =>
    (['date', 'start', 'end', 'room', 'track'] as const).some(
      (field) => isHeadingOf(field, key) && own.some((each) => isHeadingOf(field, each)),
    );
  return { ...Object.fromEntries(fieldsOf(inherited).filter(([key]) => !isOwn(key))), ...item };
}
