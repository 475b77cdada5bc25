import { DAY_MS } from './clock.ts';
import type { Entry } from './programme.ts';

export interface CalendarOptions {
  title: string;
  /** The guide's address, which makes each UID unique and links back to the session. */
  url: string;
  nowMs: number;
  describe: (entry: Entry) => string;
  /** How long before each session its alarm rings. Absent or 0 for none. */
  alarmMinutes?: number;
}

/** RFC 5545 §3.1, not counting the line break. */
const LINE_OCTETS = 75;

/** §3.3.11. It has no way to write other control characters. */
function escapeText(text: string): string {
  return text
    .replace(/[\\;,]/g, '\\$&')
    .replace(/\r\n|[\r\n\u2028\u2029]/g, '\\n')
    .replace(/(?!\t)\p{Cc}/gu, '');
}

/** Never within a character. */
function fold(line: string): string {
  const encoder = new TextEncoder();
  let folded = '';
  let octets = 0;
  for (const character of line) {
    const width = encoder.encode(character).length;
    if (octets + width > LINE_OCTETS) {
      folded += '\r\n ';
      octets = 1;
    }
    folded += character;
    octets += width;
  }
  return folded;
}

const stamp = (ms: number): string => new Date(ms).toISOString().replace(/[-:]|\.\d+/g, '');

function times({ allDay, day, startMs, endMs }: Entry): string[] {
  // §3.8.2.2: an end must be later than its start.
  if (!allDay) return [`DTSTART:${stamp(startMs)}`, endMs > startMs ? `DTEND:${stamp(endMs)}` : ''];
  const days = Math.max(1, Math.round((endMs - startMs) / DAY_MS));
  const date = (after: number): string => stamp(Date.parse(day) + after * DAY_MS).slice(0, 8);
  return [`DTSTART;VALUE=DATE:${date(0)}`, `DTEND;VALUE=DATE:${date(days)}`];
}

export function writeCalendar(entries: Entry[], options: CalendarOptions): string {
  const { host, pathname } = new URL(options.url);
  const text = (name: string, value?: string | null): string =>
    value ? `${name}:${escapeText(value)}` : '';
  const events = entries.flatMap((entry) => [
    'BEGIN:VEVENT',
    text('UID', `${entry.id}@${host}${pathname}`),
    `DTSTAMP:${stamp(options.nowMs)}`,
    // It rises with each export, so that a calendar replaces what an earlier one gave it.
    `SEQUENCE:${Math.floor(options.nowMs / 60_000)}`,
    ...times(entry),
    text('SUMMARY', entry.title),
    text('LOCATION', entry.room),
    text('DESCRIPTION', options.describe(entry)),
    `URL:${options.url}#/session/${encodeURIComponent(entry.id)}`,
    `STATUS:${entry.cancelled ? 'CANCELLED' : 'CONFIRMED'}`,
    ...(options.alarmMinutes && !entry.cancelled && !entry.allDay
      ? [
          'BEGIN:VALARM',
          'ACTION:DISPLAY',
          text('DESCRIPTION', entry.title),
          `TRIGGER:-PT${options.alarmMinutes}M`,
          'END:VALARM',
        ]
      : []),
    'END:VEVENT',
  ]);
  const head = [
    'VERSION:2.0',
    'PRODID:-//Hopcache//Guide//EN',
    text('X-WR-CALNAME', options.title),
  ];
  return ['BEGIN:VCALENDAR', ...head, ...events, 'END:VCALENDAR']
    .filter(Boolean)
    .map((line) => `${fold(line)}\r\n`)
    .join('');
}
