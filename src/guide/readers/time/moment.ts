export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** A session that starts before this time of day belongs to the evening before. */
export const DAWN_MS = 5 * HOUR_MS;

/** A time as a file gives it. With no offset and no zone, it is on the venue's clock. */
export interface Moment {
  /** What the clock shows, counted as if it were UTC. */
  wallMs: number;
  offsetMs?: number;
  /** An IANA name. */
  zone?: string;
}

/** Midnight on a date, if the calendar has that date. */
export function midnight(year: number, month: number, day: number): number | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists && year >= 1000 && year < 3000 ? date.getTime() : undefined;
}

export const isoDate = (wallMs: number): string => new Date(wallMs).toISOString().slice(0, 10);

export const timeOfDay = (wallMs: number): number => ((wallMs % DAY_MS) + DAY_MS) % DAY_MS;

const ISO =
  /^(\d{4})-?(\d\d)-?(\d\d)(?:[T ]([01]\d|2[0-4]):?([0-5]\d)(?::?([0-5]\d)(?:[.,]\d+)?)? ?(Z|UTC|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?)?$/i;

/** ISO 8601, with or without its punctuation. */
export function parseIso(text: string): Moment | undefined {
  const [, year, month, day, hour = 0, minute = 0, second = 0, offset] =
    ISO.exec(text.trim()) ?? [];
  const dayMs = midnight(Number(year), Number(month), Number(day));
  if (dayMs === undefined) return undefined;
  const wallMs =
    dayMs + Number(hour) * HOUR_MS + Number(minute) * MINUTE_MS + Number(second) * 1000;
  return offset ? { wallMs, offsetMs: parseOffset(offset) } : { wallMs };
}

/** Such as `+05:30` or `GMT-4`. With no number it is UTC. */
export function parseOffset(text: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+−-])(\d\d?):?(\d\d)?/.exec(text) ?? [];
  const size = Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS;
  return sign === '+' ? size : 0 - size;
}

const UNITS_MS: Record<string, number> = {
  w: 7 * DAY_MS,
  d: DAY_MS,
  h: HOUR_MS,
  m: MINUTE_MS,
  s: 1000,
};

/** `1:30`, `90`, `1h30`, `1.5 hours`, `PT90M`, or a spreadsheet's fraction of a day. */
export function parseDuration(source: string): number | undefined {
  const text = source
    .trim()
    .toLowerCase()
    .replace(',', '.')
    .replace(/st(?:d|unden?)|uur|or[ae]\b/, 'h');
  if (text.length > 40) return undefined;
  const [, days, rest = ''] = /^(\d{1,4}) days?\.? (\d+:\d\d(?::\d\d)?)$/.exec(text) ?? [];
  if (days) return Number(days) * DAY_MS + (parseDuration(rest) ?? 0);
  const clock = /^(\d{1,4}) ?[:h] ?(\d\d)(?::(\d\d))?$/.exec(text);
  if (clock)
    return (Number(clock[1]) * 3600 + Number(clock[2]) * 60 + Number(clock[3] ?? 0)) * 1000;
  if (/^0\.\d{3,}$/.test(text)) return Math.round(Number(text) * 1440) * MINUTE_MS;
  if (/^\d{1,5}(?:\.0+)?['′]?$/.test(text)) return parseInt(text) * MINUTE_MS;
  const part = /(\d{1,5}(?:\.\d+)?) ?([wdhms])[a-z]*\.? ?/g;
  if (!/\d/.test(text) || !/^(?:\+?pt?)?$/.test(text.replace(part, ''))) return undefined;
  return [...text.matchAll(part)].reduce(
    (sum, [, count, unit = '']) => sum + Math.round(Number(count) * (UNITS_MS[unit] ?? 0)),
    0,
  );
}
