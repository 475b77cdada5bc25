import type { Link } from '../../schedule.ts';
import type { Draft, Entry } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import { parseClocks } from '../time/clock.ts';
import { DAWN_MS, DAY_MS, parseDuration, timeOfDay, type Moment } from '../time/moment.ts';
import { fieldsOf, isNode, lineOf, list, momentIn, node, nodes, text, type Node } from './tree.ts';

/** The model that Pentabarf began, and that frab, pretalx, wafer and others write. */
export function readFrab(schedule: Node, format: string, generator: string, report: Report): Draft {
  const conference = node(schedule.conference);
  const rooms = nodes(conference.rooms).map((room) => text(room.name));
  const entries: Entry[] = [];
  const dayChangeMs = Math.min(parseDuration(text(conference.day_change)) ?? DAWN_MS, DAWN_MS);
  const days = nodes(conference.days ?? schedule.days);
  // pretalx writes 00:45, and from a day up 1:02:30. Others write seconds in every duration.
  const countsDays =
    generator === 'pretalx' ||
    days.some((day) =>
      fieldsOf(day.rooms).some(([, events]) =>
        nodes(events).some(({ duration }) => /^\d+:\d\d$/.test(text(duration))),
      ),
    );
  for (const day of days) {
    for (const [room, events] of fieldsOf(day.rooms)) {
      for (const event of nodes(events)) {
        const start = startOf(event, day, dayChangeMs, report);
        if (start) entries.push(entryOf(event, start, room, countsDays, report));
        else report.leaveOut(lineOf(event), text(event.title));
      }
    }
  }
  return {
    format,
    entries,
    rooms,
    title: text(conference.title),
    zoneName: text(conference.time_zone_name, conference.timezone, conference.time_zone),
    baseUrl: text(schedule.base_url, conference.base_url),
    tracks: nodes(conference.tracks).map((track) => ({
      name: text(track.name),
      colour: text(track.color),
    })),
  };
}

function startOf(event: Node, day: Node, dayChangeMs: number, report: Report): Moment | undefined {
  // The event's own timestamp comes first: wafer's days carry the date in UTC, not the venue's.
  if (text(event.date).length > 10) return momentIn(event, event.date, report);
  const start = text(event.start);
  if (start.length > 14) return momentIn(event, start, report);
  if (!start) return undefined;
  const clock =
    parseClocks(start)?.[0] ??
    report.fail(lineOf(event), `${quote(start)} is not a time such as 09:30.`);
  const date =
    momentIn(event, text(event.date, day.date), report) ??
    report.fail(lineOf(event), 'neither this event nor its day has a date.');
  const isNextDay = !text(event.date) && clock.ms < dayChangeMs;
  return { wallMs: date.wallMs - timeOfDay(date.wallMs) + clock.ms + (isNextDay ? DAY_MS : 0) };
}

const linksOf = (links: unknown): Link[] =>
  nodes(links).map((link) => ({
    title: text(link.title, link.name),
    url: text(link.url, link.href),
  }));

function entryOf(
  event: Node,
  start: Moment,
  room: string,
  countsDays: boolean,
  report: Report,
): Entry {
  const duration = text(event.duration);
  const [, days, rest = duration] = (countsDays && /^([1-9]\d*):(\d\d:\d\d)$/.exec(duration)) || [];
  const restMs = parseDuration(rest);
  const durationMs = restMs === undefined ? undefined : restMs + Number(days ?? 0) * DAY_MS;
  if (duration && durationMs === undefined)
    report.note(lineOf(event), `The duration ${quote(duration)} is ignored.`);
  return {
    line: lineOf(event),
    id: text(event.guid, event.id),
    title: text(event.title),
    start,
    durationMs,
    end:
      durationMs === undefined && text(event.end).length > 14
        ? momentIn(event, event.end, report)
        : undefined,
    room: text(event.room, room),
    subtitle: text(event.subtitle),
    track: text(event.track),
    kind: text(event.type),
    language: text(event.language),
    texts: [text(event.abstract), text(event.description)],
    links: [...linksOf(event.links), { title: '', url: text(event.url) }],
    attachments: linksOf(event.attachments),
    statuses: [text(event.state, event.status)],
    people: list(event.persons).map((person) =>
      isNode(person)
        ? {
            // Some exporters number everyone 0.
            id: text(person.guid, person.id, person.code).replace(/^0$/, ''),
            name: text(person.public_name, person.full_public_name, person.name, person.full_name),
            biography: text(person.biography, person.abstract),
          }
        : { name: text(person) },
    ),
  };
}
