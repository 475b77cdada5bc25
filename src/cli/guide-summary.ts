import type { Session } from '../guide/schedule.ts';
import type { WrittenGuide } from '../guide/writer/index.ts';
import { counted } from './output.ts';

const counts = (amounts: Record<string, number>): string =>
  Object.entries(amounts)
    .filter(([, amount]) => amount > 0)
    .map(([noun, amount]) => counted(amount, noun))
    .join(', ');

const size = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

/** The first and last times are the venue's, so that a wrong zone or date order shows at once. */
function span({ sessions, timeZone }: WrittenGuide['schedule']): string {
  const [first] = sessions;
  if (!first) return timeZone;
  const end = sessions.reduce((latest, each) => Math.max(latest, Date.parse(each.end)), -Infinity);
  const clock = new Intl.DateTimeFormat('en-GB', {
    timeZone,
    dateStyle: 'medium',
    timeStyle: 'short',
  });
  return `${clock.format(Date.parse(first.start))} to ${clock.format(end)} (${timeZone})`;
}

const FIRST_SHOWN = 3;

export function summaryOf(guide: WrittenGuide, out?: string): string {
  const { title, sessions, rooms, tracks, speakers } = guide.schedule;
  const cancelled = sessions.filter((session) => session.cancelled).length;
  const programme = counts({
    day: new Set(sessions.map(({ day }) => day)).size,
    room: rooms.length,
    track: tracks.length,
    speaker: speakers.length,
  });
  const extras = counts({ page: guide.pages, map: guide.maps, attachment: guide.attachments });
  const changes = guide.changed < guide.files ? `, ${guide.changed || 'none'} changed` : '';
  const columns = Object.entries(guide.columns).map(([field, column]) => `${field} from ${column}`);
  const placeOf = placer(guide.schedule.timeZone);
  const lines = [
    `${title}, read as ${guide.format}`,
    `  ${counted(sessions.length, 'session')}${cancelled ? ` (${cancelled} cancelled)` : ''}, ${programme}`,
    `  ${span(guide.schedule)}`,
    ...(extras ? [`  ${extras}`] : []),
    ...(columns.length > 0 ? [`  Columns: ${columns.join(', ')}`] : []),
    '  It starts with:',
    ...sessions
      .slice(0, FIRST_SHOWN)
      .map((each) => `    ${each.title || 'No title'} (${placeOf(each)})`),
    ...(out === undefined
      ? []
      : [
          `The guide is in ${out}: ${counted(guide.files, 'file')}, ${size(guide.bytes)}${changes}.`,
        ]),
  ];
  // A title may hold a terminal's escapes.
  return lines.map((line) => line.replace(/\p{Cc}+/gu, ' ')).join('\n');
}

const MAX_NAMED = 20;

/** Says when and where a session is, in the venue's time. */
function placer(timeZone: string): (session: Session) => string {
  const clock = new Intl.DateTimeFormat('en-GB', {
    timeZone,
    weekday: 'short',
    day: 'numeric',
    month: 'short',
    hour: '2-digit',
    minute: '2-digit',
  });
  return ({ start, end, room }) =>
    [clock.formatRange(Date.parse(start), Date.parse(end)).replace(/\s?–\s?/, ' to '), room]
      .filter(Boolean)
      .join(', ');
}

/** What was added, moved and removed. */
export function changeLinesOf({ changes, schedule }: WrittenGuide): string[] {
  const placeOf = placer(schedule.timeZone);
  const groups = {
    Added: changes?.added.map((each) => `${each.title} (${placeOf(each)})`),
    Moved: changes?.moved.map(
      ({ from, to }) => `${to.title} (was ${placeOf(from)}; now ${placeOf(to)})`,
    ),
    Removed: changes?.removed.map((each) => `${each.title} (${placeOf(each)})`),
  };
  return Object.entries(groups)
    .flatMap(([kind, all = []]) =>
      [
        ...all.slice(0, MAX_NAMED),
        ...(all.length > MAX_NAMED ? [`and ${all.length - MAX_NAMED} more`] : []),
      ].map((line) => `${kind}: ${line}`),
    )
    .map((line) => line.replace(/\p{Cc}+/gu, ' '));
}
