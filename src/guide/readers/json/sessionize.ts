import type { Draft, Entry } from '../draft.ts';
import type { Report } from '../report.ts';
import { indexBy, lineOf, list, momentIn, node, nodes, text, type Node } from './tree.ts';

/** The sessions of the "All", "GridSmart" and "Sessions" views. */
export function sessionizeSessions(root: unknown): Node[] {
  const groups = Array.isArray(root) ? nodes(root) : [node(root)];
  const holders = groups.flatMap((group) => (group.sessions ? [group] : nodes(group.rooms)));
  const sessions =
    holders.length > 0 ? holders.flatMap((holder) => nodes(holder.sessions)) : groups;
  return sessions.some(
    (session) =>
      'startsAt' in session && 'title' in session && ('speakers' in session || 'roomId' in session),
  )
    ? sessions
    : [];
}

export function readSessionize(root: unknown, report: Report): Draft {
  const all = node(root);
  const room = indexBy('id', all.rooms);
  const speaker = indexBy('id', all.speakers);
  const item = indexBy('id', nodes(all.categories).flatMap(itemsOf));
  const entries: Entry[] = [];
  const seen = new Set<string>();

  for (const session of sessionizeSessions(root)) {
    const [line, id, title] = [lineOf(session), text(session.id), text(session.title)];
    const roomName = text(session.room, room(session.roomId).name);
    // A list that is grouped by a category gives a session once for each of its groups.
    const key = JSON.stringify([id, title, text(session.startsAt), roomName]);
    if (id && seen.has(key)) {
      report.note(line, 'A session that is listed more than once is kept once.');
      continue;
    }
    seen.add(key);
    const start = momentIn(session, session.startsAt, report);
    if (!start) {
      report.leaveOut(line, title);
      continue;
    }
    const items = [
      ...list(session.categoryItems).map(item),
      ...nodes(session.categories).flatMap(itemsOf),
    ];
    const chosen = (category: RegExp): string =>
      text(items.find((each) => category.test(text(each.category)))?.name);
    entries.push({
      line,
      id,
      title,
      start,
      end: momentIn(session, session.endsAt, report),
      room: roomName,
      track: chosen(/track/i) || chosen(/topic|theme|categor/i),
      kind: chosen(/format|type/i),
      language: chosen(/^(?:session )?language/i),
      texts: [text(session.description)],
      links: [session.liveUrl, session.recordingUrl].map((url) => ({ title: '', url: text(url) })),
      service: session.isServiceSession === true,
      statuses: [text(session.status)],
      people: list(session.speakers)
        .map(speaker)
        .map((person) => ({
          id: text(person.id),
          name: text(
            person.fullName,
            person.name,
            `${text(person.firstName)} ${text(person.lastName)}`,
          ),
          tagline: text(person.tagLine),
          biography: text(person.bio),
        })),
    });
  }
  const rooms = [all, ...nodes(root)]
    .flatMap((day) => nodes(day.rooms))
    .map(({ name }) => text(name));
  return { format: 'Sessionize JSON', entries, rooms };
}

const itemsOf = (category: Node): Node[] =>
  nodes(category.items ?? category.categoryItems).map((item) => ({
    ...item,
    category: text(category.title, category.name),
  }));
