import type { Draft, Entry } from '../draft.ts';
import type { Report } from '../report.ts';
import { parseDuration } from '../time/moment.ts';
import { indexBy, isNode, lineOf, list, momentIn, node, nodes, text, type Node } from './tree.ts';

/** The talks of the schedule widget, of a page of the API, or of the organiser's export. */
export function pretalxTalks(root: unknown): Node[] {
  const { talks, results, slots, breaks } = node(root);
  const found = [...nodes(talks ?? results ?? slots ?? root), ...nodes(breaks)];
  const isOwn = (talk: Node): boolean =>
    'slots' in talk
      ? 'code' in talk
      : 'submission' in talk ||
        ('slot' in talk && typeof talk.slot === 'object') ||
        ('start' in talk && 'code' in talk && /^\d{4}-\d\d-\d\dT/.test(text(talk.start)));
  return found.some(isOwn) ? found : [];
}

const nameOf = (value: unknown): string =>
  typeof value === 'number' ? '' : text(node(value).name, value);

export function readPretalx(root: unknown, report: Report): Draft {
  const top = node(root);
  if (text(top.next, top.previous)) {
    report.fail(
      lineOf(top),
      "this is one page of several from pretalx's API. Use its schedule.json export.",
    );
  }
  const room = indexBy('id', top.rooms);
  const track = indexBy('id', top.tracks);
  const speaker = indexBy('code', top.speakers);
  const entries: Entry[] = [];
  for (const item of pretalxTalks(root)) {
    const talk = { ...item, ...node(item.submission) };
    if (
      item.submission ? !isNode(item.submission) : list(item.slots).some((slot) => !isNode(slot))
    ) {
      report.fail(
        lineOf(item),
        "this answer from pretalx's API has only ids. Use its schedule.json export.",
      );
    }
    const slots = nodes(item.slots ?? [item.slot]);
    for (const slot of slots.length > 0 ? slots : [item]) {
      const start = momentIn(slot, slot.start, report);
      const title = text(talk.title, talk.description);
      if (!start) {
        report.leaveOut(lineOf(item), title);
        continue;
      }
      entries.push({
        line: lineOf(item),
        // A break's number changes with each release of the schedule.
        id: text(talk.code),
        title,
        start,
        end: momentIn(slot, slot.end, report),
        durationMs: parseDuration(text(talk.duration)),
        room: text(room(slot.room).name, nameOf(slot.room)),
        track: text(track(talk.track).name, nameOf(talk.track)),
        kind: nameOf(talk.submission_type),
        language: text(talk.content_locale),
        texts: [text(talk.abstract), talk.title ? text(talk.description) : ''],
        attachments: nodes(talk.resources).map((each) => ({
          title: text(each.description),
          url: text(each.resource),
        })),
        statuses: [text(talk.state)],
        service: !talk.code && !talk.speakers,
        people: list(talk.speakers).map((reference) => {
          const { code, name, biography } = speaker(reference);
          return { id: text(code), name: text(name, reference), biography: text(biography) };
        }),
      });
    }
  }
  return {
    format: 'pretalx JSON',
    entries,
    zoneName: text(top.timezone),
    rooms: nodes(top.rooms).map(({ name }) => text(name)),
    tracks: nodes(top.tracks).map(({ name, color }) => ({ name: text(name), colour: text(color) })),
  };
}
