import type { Detail, Details, Link, Prose, Session, Speaker, Track } from '../schedule.ts';
import type { Draft, Entry, Person } from './draft.ts';
import { withEarlierIds } from './earlier-ids.ts';
import { safeId, sessionIds } from './ids.ts';
import { checkPlausible } from './plausible.ts';
import type { Reading } from './reading.ts';
import { quote, type Report } from './report.ts';
import { statusOf } from './status.ts';
import { fold, groupBy, oneLine } from './text.ts';
import { slotsOf, type Slot } from './time/slots.ts';
import { venueZone } from './time/venue-zone.ts';
import { zoneCalled } from './time/zone.ts';

/** Gives a draft in any format its zone, ends, days and ids. */
export function assemble(given: Draft, report: Report): Reading {
  const draft = { ...given, entries: given.entries.filter((entry) => isPublished(entry, report)) };
  if (draft.entries.length === 0) {
    const [first = ''] = report.notes();
    report.fail(null, `read as ${draft.format}, it has no session with a time. ${first}`.trim());
  }
  const timeZone = venueZone(draft, report);
  const slots = slotsOf(draft.entries.map(withMarks), zoneCalled(timeZone), report);
  const ids = idsOf(slots, report);
  const details: Details<Prose> = { sessions: {}, speakers: {} };
  const speakers = new Map<string, Speaker>();

  const introduce = (person: Person): void => {
    const id = speakerId(person);
    const tagline = oneLine(person.tagline);
    if (!speakers.has(id))
      speakers.set(id, { id, name: oneLine(person.name), ...(tagline && { tagline }) });
    if (person.biography?.trim()) details.speakers[id] ??= { text: prose(person.biography) };
  };
  const sessions = slots.map((slot, index) => {
    const id = ids[index] as string;
    const detail = detailOf(slot.entry, draft.baseUrl, report);
    if (Object.keys(detail).length > 0) details.sessions[id] = detail;
    peopleOf(slot).forEach(introduce);
    const session = sessionOf(id, slot);
    if (!session.title) report.note(slot.entry.line, 'A session has no title.');
    return session;
  });

  checkPlausible(sessions, draft.columns ?? {}, report);

  const usedRooms = new Set(draft.entries.map(({ room }) => oneLine(room)));
  const rooms = [...new Set([...(draft.rooms ?? []).map(oneLine), ...usedRooms])];
  return {
    format: draft.format,
    schedule: {
      format: 1,
      title: oneLine(draft.title),
      timeZone,
      sessions,
      speakers: [...speakers.values()],
      rooms: rooms.filter((room) => room && usedRooms.has(room)),
      tracks: tracksOf(draft),
    },
    details,
    columns: draft.columns ?? {},
    notes: report.notes(),
  };
}

function isPublished({ line, title, statuses = [] }: Entry, report: Report): boolean {
  const marked = statuses.find((status) => statusOf(status) === 'unpublished');
  if (marked) report.leaveOut(line, title, `it is marked ${quote(marked)}`);
  for (const status of marked ? [] : statuses) {
    if (statusOf(status) === 'unknown')
      report.note(line, `The status ${quote(status)} is not known, so the session is published.`);
  }
  return !marked;
}

const speakerId = ({ id, name }: Person): string => safeId(id || fold(name));
const peopleOf = ({ entry }: Slot): Person[] =>
  (entry.people ?? []).filter(({ name }) => oneLine(name));

const CANCELLED =
  /^(?:cancell?ed|abgesagt|annulée?) ?(?::|[-–] ) ?|[([](?:cancell?ed|abgesagt|annulée?)[)\]]/i;

/** Where a format has no flag, organisers write "Cancelled:" in the title, or "Break" as the kind. */
function withMarks(entry: Entry): Entry {
  const title = oneLine(entry.title);
  return {
    ...entry,
    title: title.replace(CANCELLED, ''),
    cancelled:
      entry.cancelled ||
      CANCELLED.test(title) ||
      entry.statuses?.some((status) => statusOf(status) === 'cancelled'),
    service: entry.service || /^(?:break|meal|service)$/i.test(oneLine(entry.kind)),
  };
}

function idsOf(slots: Slot[], report: Report): string[] {
  const byGivenId = groupBy(slots, ({ entry }) => oneLine(entry.id));
  for (const [id, group] of byGivenId) {
    if (!id || group.length === 1) continue;
    for (const { entry } of group)
      report.note(entry.line, 'An id is repeated. Each session is kept.');
  }
  const ids = sessionIds(
    slots.map(({ entry, day }) => ({
      given: oneLine(entry.id),
      title: entry.title,
      speakers: (entry.people ?? [])
        .map(({ name }) => name)
        .sort()
        .join(),
      day,
    })),
  );
  const { before } = report.options;
  if (!before) return ids;
  const isOwn = slots.map(
    ({ entry }) => Boolean(oneLine(entry.id)) && byGivenId.get(oneLine(entry.id))?.length === 1,
  );
  return withEarlierIds(
    slots.map((slot) => sessionOf('', slot)),
    ids,
    isOwn,
    before,
  );
}

const instant = (ms: number): string => `${new Date(ms).toISOString().slice(0, 19)}Z`;

function sessionOf(id: string, slot: Slot): Session {
  const { entry, room, startMs, endMs, day } = slot;
  const session: Session = {
    id,
    title: oneLine(entry.title),
    start: instant(startMs),
    end: instant(endMs),
    room: room || null,
    day,
    speakers: [...new Set(peopleOf(slot).map(speakerId))],
  };
  for (const field of ['subtitle', 'track', 'kind', 'language'] as const) {
    const value = oneLine(entry[field]);
    if (value) session[field] = value;
  }
  for (const flag of ['allDay', 'cancelled', 'service'] as const) {
    if (entry[flag]) session[flag] = true;
  }
  return session;
}

/** HTML that is indented as in its page's source would be a block of code to Markdown. */
function prose(source: string): Prose {
  const text = source.replace(/\r\n?/g, '\n').trim();
  return /<\/(?:p|div|li)>/i.test(text) && !/<pre|```/i.test(text)
    ? text.replace(/^[ \t]+/gm, '')
    : text;
}

function detailOf(entry: Entry, baseUrl: string | undefined, report: Report): Detail<Prose> {
  const [first = '', ...others] = (entry.texts ?? []).map(prose).filter(Boolean);
  // A description often opens with the abstract again.
  const parts = others.some((other) => other.includes(first)) ? others : [first, ...others];
  const text = parts.join('\n\n');
  const base = baseUrl && URL.canParse(baseUrl) ? baseUrl : undefined;
  const usable = (links: Link[] = []): Link[] =>
    links.flatMap(({ title, url: source }) => {
      if (!source.trim()) return [];
      const address = source.trim().replace(/^www\./, 'https://www.');
      const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
      if (url && /^(?:https?|mailto):$/.test(url.protocol)) {
        return [{ title: oneLine(title) || url.host || url.pathname, url: url.href }];
      }
      report.note(entry.line, 'A link is left out, as it is no web or mail address.');
      return [];
    });
  const [links, attachments] = [usable(entry.links), usable(entry.attachments)];
  return {
    ...(text && { text }),
    ...(links.length > 0 && { links }),
    ...(attachments.length > 0 && { attachments }),
  };
}

function tracksOf({ tracks = [], entries }: Draft): Track[] {
  const used = new Set(entries.map(({ track }) => oneLine(track)));
  const colours = new Map(tracks.map(({ name, colour = '' }) => [oneLine(name), colour]));
  return [...new Set([...colours.keys(), ...used])]
    .filter((name) => name && used.has(name))
    .map((name) => {
      const hex = /^#?([\da-f]{3}|[\da-f]{6})$/.exec(colours.get(name)?.toLowerCase() ?? '')?.[1];
      return hex
        ? { name, colour: `#${hex.length === 3 ? hex.replace(/./g, '$&$&') : hex}` }
        : { name };
    });
}
