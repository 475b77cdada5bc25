import type { Draft, Entry } from '../draft.ts';
import type { Report } from '../report.ts';
import { groupBy, namesIn } from '../text.ts';
import { isoDate, parseDuration, type Moment } from '../time/moment.ts';
import {
  all,
  parseCalendars,
  textOf,
  unescaped,
  type Component,
  type Property,
} from './components.ts';
import { keyIn, occurrenceKeys, occurrences, type Context } from './recurrence.ts';
import { orderOf, Times } from './times.ts';

/** Stops a small file of rules from filling the memory. */
const MAX_REPEATED = 100_000;

/** How Symposion, and people, name speakers at the top of a description. */
const BYLINE = /^(?:speaker|presenter)s?: (.{1,200})(?:\n|$)/i;

interface Dated {
  event: Component;
  start: Property;
}

export function readCalendar(source: string, report: Report): Draft {
  const calendars = parseCalendars(source, report);
  const header = (name: string): string =>
    calendars.map((calendar) => textOf(calendar, name)).find(Boolean) ?? '';
  const parts = calendars.flatMap(({ children }) => children);
  const zones = parts.filter(({ name }) => name === 'VTIMEZONE');
  const times = new Times(zones, report);
  const dated = parts
    .filter(({ name }) => name !== 'VTIMEZONE')
    .flatMap((event) => {
      const [start] = all(event, 'DTSTART');
      if (event.name === 'VEVENT' && start?.value.trim()) return [{ event, start }];
      report.leaveOut(
        event.line,
        textOf(event, 'SUMMARY'),
        event.name === 'VEVENT' ? undefined : 'it is not an event',
      );
      return [];
    });
  const lastMs = dated.reduce(
    (last, { start }) => Math.max(last, orderOf(times.read(start))),
    -Infinity,
  );

  const entries: Entry[] = [];
  for (const series of groupBy(
    dated,
    ({ event }) => textOf(event, 'UID') || `\n${event.line}`,
  ).values()) {
    for (const entry of entriesOf(series, { times, report, lastMs })) entries.push(entry);
    if (entries.length > dated.length + MAX_REPEATED) {
      report.fail(
        series[0]?.event.line ?? null,
        `events repeat over ${MAX_REPEATED} times in all. Give them earlier ends.`,
      );
    }
  }
  if (header('PRODID').includes('pretalx')) entries.forEach(partSpeakersFromTitle);
  const onlyZone =
    zones.length === 1 && !entries.some(({ start }) => start.zone || start.offsetMs)
      ? zones[0]
      : undefined;
  return {
    format: 'iCalendar',
    entries,
    title: header('X-WR-CALNAME') || header('NAME'),
    zoneName:
      header('X-WR-TIMEZONE') || header('TIMEZONE-ID') || (onlyZone && textOf(onlyZone, 'TZID')),
  };
}

/** The events that share a UID: a rule, and the occurrences that were changed singly. */
function entriesOf(series: Dated[], context: Context): Entry[] {
  const { times, report } = context;
  const masters = series.filter(({ event }) => !event.properties.has('RECURRENCE-ID'));
  const entries: Entry[] = [];
  const replaced = new Set<string>();
  for (const { event, start } of series) {
    const [original] = all(event, 'RECURRENCE-ID');
    if (!original) continue;
    if (original.parameters.has('RANGE')) {
      report.note(
        original.line,
        'A change to "this and all later" events is applied to this one only. Check the later ones.',
      );
    }
    const master = masters[0] ?? { event, start };
    replaced.add(keyIn(original, original.value, master.start, times));
    const merged = new Map(
      [...master.event.properties]
        .filter(([name]) => name !== 'DTEND' && name !== 'DURATION')
        .concat([...event.properties]),
    );
    const entry = entryOf({ event: { ...event, properties: merged }, start }, times);
    if (!entry.end && entry.durationMs === undefined) {
      const usual = entryOf(master, times);
      Object.assign(entry, { durationMs: usual.durationMs }, endAfter(usual, entry.start));
    }
    entries.push({ ...entry, id: occurrenceId(entry, times.read(original), master, times) });
  }
  for (const master of masters) {
    const first = entryOf(master, times);
    const starts = occurrences(master.event, master.start, context);
    if (starts.length === 0)
      report.leaveOut(first.line, first.title, 'EXDATE removes its every date');
    const repeats = ['RRULE', 'RDATE'].some((name) => master.event.properties.has(name));
    for (const start of starts) {
      if (occurrenceKeys(start).some((key) => replaced.has(key))) continue;
      if (!repeats) entries.push(first);
      else
        entries.push({
          ...first,
          ...endAfter(first, start),
          start,
          id: occurrenceId(first, start, master, times),
        });
    }
  }
  return entries;
}

function endAfter({ start, end, allDay }: Entry, later: Moment): Partial<Entry> {
  if (!end) return {};
  if (allDay) return { end: { wallMs: later.wallMs + end.wallMs - start.wallMs } };
  return { end: undefined, durationMs: orderOf(end) - orderOf(start) };
}

/** By the date on which it was first due, so that it outlives a change of time. */
function occurrenceId({ id }: Entry, due: Moment, master: Dated, times: Times): string {
  const { wallMs } = times.read(master.start);
  const shiftMs = due.offsetMs === 0 ? wallMs - orderOf(times.read(master.start)) : 0;
  return id ? `${id}-${isoDate(due.wallMs + shiftMs)}` : '';
}

function entryOf({ event, start }: Dated, times: Times): Entry {
  const text = (name: string): string => textOf(event, name);
  const end = all(event, 'DTEND').find(({ value }) => value.trim());
  const allDay = !/t/i.test(start.value) || text('X-MICROSOFT-CDO-ALLDAYEVENT') === 'TRUE';
  const read = (property: Property): Moment => {
    const moment = times.read(property);
    return allDay && moment.offsetMs !== 0 ? { wallMs: moment.wallMs } : moment;
  };
  // Whoever was invited is private. Pentabarf lists speakers here too, but with no address.
  const speakers = all(event, 'ATTENDEE').filter(({ value }) => value.trim() === 'invalid:nomail');
  return {
    line: start.line,
    id: text('UID'),
    title: text('SUMMARY'),
    start: read(start),
    end: end && read(end),
    durationMs: parseDuration(text('DURATION')),
    room: text('LOCATION'),
    track: unescaped(all(event, 'CATEGORIES')[0]?.value.split(/(?<!\\),/)[0] ?? ''),
    texts: [text('DESCRIPTION')],
    people: [
      ...speakers.map(({ parameters }) => parameters.get('CN') ?? ''),
      ...namesIn(BYLINE.exec(text('DESCRIPTION'))?.[1] ?? ''),
    ].map((name) => ({ name })),
    links: [{ title: '', url: text('URL') }],
    attachments: all(event, 'ATTACH').map(({ parameters, value }) => ({
      title: parameters.get('FILENAME') ?? '',
      url: value,
    })),
    allDay,
    statuses: [text('STATUS').replace(/^tentative$/i, ''), text('CLASS')],
  };
}

/** pretalx writes "Title - Ada, Bo", and "Title - " where nobody speaks. */
function partSpeakersFromTitle(entry: Entry): void {
  // A dash in brackets is part of a speaker's affiliation.
  const masked = entry.title.replace(/\[[^[\]]*\]|\([^()]*\)/g, (part) => '_'.repeat(part.length));
  const at = `${masked} `.lastIndexOf(' - ');
  if (at < 0) return;
  entry.people = namesIn(entry.title.slice(at + 3)).map((name) => ({ name }));
  entry.title = entry.title.slice(0, at);
}
