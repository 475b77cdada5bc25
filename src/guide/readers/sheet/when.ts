import { fold } from '../text.ts';
import { parseClocks, type Clock } from '../time/clock.ts';
import { monthCalled, weekdayCalled } from '../time/date-words.ts';
import { DAY_MS, MINUTE_MS, parseIso, parseOffset, timeOfDay } from '../time/moment.ts';
import { ianaName, zoneStatedBy, type StatedZone } from '../time/zone-names.ts';

/** A day as a cell gives it. In 03/04, `month` and `day` may turn out to be the other way round. */
export type Written = { source: string } & (
  | { kind: 'date'; year?: number; month: number; day: number; isOrderOpen?: boolean }
  | { kind: 'count'; day: number }
  | { kind: 'weekday'; weekday: number }
);

/** All that a cell says of time. */
export interface When {
  date?: Written;
  endDate?: Written;
  /** `undefined` if the cell has numbers that are neither date nor time. */
  clocks: Clock[] | undefined;
  zone?: StatedZone;
  /** Whether it says that the time is not settled. */
  isOpen?: boolean;
  /** Whether its times are joined as in "10:00 & 14:00". */
  isList?: boolean;
  /** From 0 for Sunday, where it names a weekday beside its date. */
  weekday?: number;
  /** Words that mean nothing known. */
  strays?: string[];
}

/** Spreadsheets count days from here, and show it as the date of a time that has none. */
const SERIAL_EPOCH_MS = Date.UTC(1899, 11, 30);
const DAY_COUNT =
  /\b(?:day|tag|jour|dia|giorno|dag|dzien|den|dan|nap|ziua|gun|paiva) ?(\d\d?)(?![\d/]|[.:]\d)/;
const RANGE_OF_DAYS =
  /(?<![\d:./-])\d\d?\.? ?[-–] ?\d\d?\.? \p{L}|\p{L} \d\d? ?[-–] ?\d\d?(?![\d:])/u;

const UNSETTLED =
  /\b(?:tb[acd]|t\.b\.[acd]|to be|n\.n|unknown|offen|folgt|a (?:definir|confirmer|confirmar))\b|\?/;
/** Words that stand around times, and add nothing to them. */
const FILLERS = new Set(
  fold(`am pm noon midnight to till til until from at on the of hrs hours clock all day uhr bis von ab um
    ganztägig de du au le las la al del el hasta das dalle alle ore uur tot van kl klo godz od do hod óra
    toute journée todo до`).split(' '),
);

export const isRangeOfDays = (text: string): boolean =>
  RANGE_OF_DAYS.test(text.replace(/\b(?:day|tag|jour) \d+/i, ''));

export function parseWhen(source: string): When {
  if (source.length > 200) return { clocks: undefined };
  const text = fold(source);
  if (!text) return { clocks: [] };
  // "2026-07-04 09:00-10:00" is a range, and the same with a T or with seconds is an offset.
  const iso = /\d \d\d:\d\d ?-/.test(text) ? undefined : parseIso(text);
  if (iso) {
    const zone = iso.offsetMs === undefined ? undefined : { offsetMs: iso.offsetMs };
    return { ...fromWall(source, iso.wallMs, text.length > 10), zone };
  }
  // Unix time, in seconds or milliseconds.
  if (/^[12]\d{9}(?:\d{3})?$/.test(text))
    return { ...fromWall(source, Number(text.slice(0, 10)) * 1000, true), zone: { offsetMs: 0 } };
  if (/^(?:[2-7]\d{4}(?:[.,]\d+)?|0?[.,](?:\d|[6-9]\d|\d{3,}))$/.test(text)) {
    const minutes = Math.round(Number(text.replace(',', '.')) * 1440);
    return fromWall(source, SERIAL_EPOCH_MS + minutes * MINUTE_MS, /[.,]/.test(text));
  }

  const [zone, zoneless] = takeZone(source);
  const count = DAY_COUNT.exec(text);
  const [date, rest] = takeDate(source, withBothDates(zoneless.replace(DAY_COUNT, ' ')));
  const [endDate, times] = date ? takeDate(source, rest) : [undefined, rest];
  const words = times.match(/\p{L}{2,}/gu) ?? [];
  const strays = words.filter((word) => !FILLERS.has(word) && weekdayCalled(word) === undefined);
  // With a month's name left over, the numbers beside it are no time.
  const hasLostMonth = /\d/.test(times) && strays.some((word) => monthCalled(word));
  return {
    date:
      date ?? (count ? { source, kind: 'count', day: Number(count[1]) } : weekdayIn(source, text)),
    endDate,
    clocks: hasLostMonth ? undefined : parseClocks(times),
    zone,
    isOpen: UNSETTLED.test(text),
    isList: /\d ?(?:[ap]m|uhr)? ?(?:[&/,;+]|and|und|or|et) ?\d/.test(times),
    weekday:
      date && !endDate
        ? words
            .filter((word) => word.length > 3 || /^(?:mon|tue|wed|thu|fri|sat|sun)$/.test(word))
            .map(weekdayCalled)
            .find((day) => day !== undefined)
        : undefined,
    strays,
  };
}

/** Writes out "2-4 July 2026", "2.-4.7.2026" and "July 2-4, 2026" as two dates. */
function withBothDates(text: string): string {
  return text
    .replace(
      /(?<![\d:./-])(\d\d?)(?:st|nd|rd|th|\.)? ?[-–] ?(\d\d?)((?:(?:st|nd|rd|th|\.)? (\p{L}{3,})\.?|\.\d\d?\.)(?: ?\d{4})?)/u,
      (whole, from: string, to: string, rest: string, name?: string) =>
        !name || monthCalled(name) ? `${from}${rest} to ${to}${rest}` : whole,
    )
    .replace(
      /(\p{L}{3,})\.? (\d\d?) ?[-–] ?(\d\d?)(?![\d:.]| ?[ap]m)(,? \d{4})?/u,
      (whole, name: string, from: string, to: string, year = '') =>
        monthCalled(name) ? `${name} ${from}${year} to ${name} ${to}${year}` : whole,
    );
}

/** The zone that a text names, and the rest of it, folded. */
export function takeZone(source: string): [StatedZone | undefined, string] {
  const iana = /\b[A-Z][a-z]+(?:\/[A-Z][\w-]+)+/.exec(source)?.[0] ?? '';
  const named = iana && ianaName(iana);
  if (named) return [{ zone: named }, fold(source.replace(iana, ' '))];
  const offset =
    /\b(?:utc|gmt)(?: ?[+−-]\d\d?(?::?\d\d)?)?|\+\d\d:?\d\d$|(?<=:\d\d ?)z$|(?<=:\d\d:\d\d )-\d{4}$/i.exec(
      source,
    )?.[0];
  if (offset) return [{ offsetMs: parseOffset(offset) }, fold(source.replace(offset, ' '))];
  // "et" and "west" are words too, so those count only in capitals.
  const short = source
    .match(/(?<!\p{L})(?:[A-Z]{2,4}|[a-z][sd]t|ces?t)(?!\p{L})/gu)
    ?.find(zoneStatedBy);
  return short
    ? [zoneStatedBy(short), fold(source.replaceAll(short, ' '))]
    : [undefined, fold(source)];
}

function fromWall(source: string, wallMs: number, hasTime: boolean): When {
  const clocks = hasTime ? [{ ms: timeOfDay(wallMs), isBare: false }] : [];
  if (wallMs < SERIAL_EPOCH_MS + 3 * DAY_MS) return { clocks };
  const at = new Date(wallMs);
  return {
    date: {
      source,
      kind: 'date',
      year: at.getUTCFullYear(),
      month: at.getUTCMonth() + 1,
      day: at.getUTCDate(),
    },
    clocks,
  };
}

function weekdayIn(source: string, text: string): Written | undefined {
  const word = /^\p{L}{2,}/u.exec(text)?.[0];
  // A short name counts only by itself or before a time: "Sun Deck" is no day.
  if (!word || (word.length < 6 && /^\P{L}{0,2}\p{L}{3}/u.test(text.slice(word.length))))
    return undefined;
  const weekday = weekdayCalled(word);
  return weekday === undefined ? undefined : { source, kind: 'weekday', weekday };
}

const ORDINAL = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|er|o)?`;
const YEAR = String.raw`(?:\.?,? (?:del? )?(?<year>(?:19|20)\d\d)\b|[-/](?<short>\d{4}|\d\d)\b)?`;
const DATES = [
  String.raw`(?<!\d)(?<year>\d{4})(?<mark>[-/.]) ?(?<month>\d\d?)\k<mark> ?(?<day>\d\d?)(?!\d)`,
  String.raw`(?<![\d:.])(?<day>\d\d?)\. ?(?<month>\d\d?)\.(?: ?(?<year>\d{4})|(?<short>\d\d))?(?!\d)`,
  String.raw`(?<![\d:.])(?<first>\d\d?)(?<mark>[-/])(?<second>\d\d?)\k<mark>(?<year>\d{4}|\d\d)(?![\d:])`,
  String.raw`(?<![\d:.])(?<first>\d\d?)/(?<second>\d\d?)(?![\d:/])`,
  String.raw`(?<year>\d{4})\.?[ /-]?(?<name>\p{L}{3,})\.?[ /-]?(?<day>\d\d?)(?![\d:])`,
  String.raw`(?<![\d:.])${ORDINAL}\.?[ /-]?(?:de |of |d['’])?(?<name>\p{L}{3,})${YEAR}`,
  String.raw`(?<!\p{L})(?<name>\p{L}{3,})\.?[ -]?${ORDINAL}(?![\d:])${YEAR}`,
].map((pattern) => new RegExp(pattern, 'gu'));

/** The first date in a text, and the text without it. */
function takeDate(source: string, text: string): [Written | undefined, string] {
  for (const pattern of DATES) {
    for (const match of text.matchAll(pattern)) {
      const {
        short,
        year = short,
        name,
        first,
        second,
        month = second,
        day = first,
      } = match.groups ?? {};
      const monthNumber = name ? monthCalled(name) : Number(month);
      if (monthNumber === undefined) continue;
      const date: Written = {
        source,
        kind: 'date',
        year: year ? Number(year) + (year.length === 2 ? 2000 : 0) : undefined,
        month: monthNumber,
        day: Number(day),
        isOrderOpen: first !== undefined,
      };
      return [date, text.replace(match[0], ' ')];
    }
  }
  return [undefined, text];
}
