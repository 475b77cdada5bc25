import { fold } from '../text.ts';
import { parseClocks, type Clock } from '../time/clock.ts';
import { monthCalled, weekdayCalled } from '../time/date-words.ts';
import { DAY_MS, MINUTE_MS, parseIso, parseOffset, timeOfDay } from '../time/moment.ts';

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
  offsetMs?: number;
}

/** Spreadsheets count days from here, and show it as the date of a time that has none. */
const SERIAL_EPOCH_MS = Date.UTC(1899, 11, 30);
const DAY_COUNT = /\b(?:day|tag|jour|dia|giorno|dag|dzien|den) ?(\d\d?)(?![\d/]|[.:]\d)/;
const RANGE_OF_DAYS =
  /(?<![\d:./-])\d\d?\.? ?[-–] ?\d\d?\.? \p{L}|\p{L} \d\d? ?[-–] ?\d\d?(?![\d:])/u;

export const isRangeOfDays = (text: string): boolean =>
  RANGE_OF_DAYS.test(text.replace(/\b(?:day|tag|jour) \d+/i, ''));

export function parseWhen(source: string): When {
  if (source.length > 200) return { clocks: undefined };
  const text = fold(source);
  if (!text) return { clocks: [] };
  // "2026-07-04 09:00-10:00" is a range, and the same with a T or with seconds is an offset.
  const iso = /\d \d\d:\d\d ?-/.test(text) ? undefined : parseIso(text);
  if (iso) return { ...fromWall(source, iso.wallMs, text.length > 10), offsetMs: iso.offsetMs };
  if (/^(?:[2-7]\d{4}(?:[.,]\d+)?|0?[.,](?:\d|[6-9]\d|\d{3,}))$/.test(text)) {
    const minutes = Math.round(Number(text.replace(',', '.')) * 1440);
    return fromWall(source, SERIAL_EPOCH_MS + minutes * MINUTE_MS, /[.,]/.test(text));
  }

  const offset = /\b(?:utc|gmt)(?: ?[+-]\d\d?(?::?\d\d)?)?|\+\d\d:?\d\d$/.exec(text)?.[0];
  const count = DAY_COUNT.exec(text);
  const [date, rest] = takeDate(source, text.replace(offset ?? '', '').replace(DAY_COUNT, ' '));
  const [endDate, times] = date ? takeDate(source, rest) : [undefined, rest];
  return {
    date:
      date ?? (count ? { source, kind: 'count', day: Number(count[1]) } : weekdayIn(source, text)),
    endDate,
    clocks: parseClocks(times),
    offsetMs: offset ? parseOffset(offset) : undefined,
  };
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
  String.raw`(?<year>\d{4})\.? (?<name>\p{L}+)\.? (?<day>\d\d?)(?![\d:])`,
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
