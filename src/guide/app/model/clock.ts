export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/** Until this hour, it is still the evening before. */
const DAY_STARTS_MS = 5 * HOUR_MS;

const STYLES = {
  time: { timeStyle: 'short' },
  // Swedish writes dates as ISO 8601 does.
  wall: { dateStyle: 'short', timeStyle: 'short' },
  long: { weekday: 'long', day: 'numeric', month: 'long' },
  short: { weekday: 'short', day: 'numeric', month: 'short' },
  weekday: { weekday: 'short' },
  date: { day: 'numeric', month: 'short' },
  year: { day: 'numeric', month: 'long', year: 'numeric' },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

type Style = keyof typeof STYLES;

/** Times as the venue's clocks show them. Formatters are slow to make and to run, so both are kept. */
export class Clock {
  readonly zone: string;
  readonly #locale: string;
  readonly #formats = new Map<Style, Intl.DateTimeFormat>();
  readonly #texts = new Map<string, string>();

  constructor(zone: string, locale: string) {
    this.zone = zone;
    this.#locale = locale;
  }

  time(ms: number): string {
    return this.#text('time', ms);
  }

  /** Names a day of the programme, given as `2026-07-04`. */
  day(day: string, style: Exclude<Style, 'time' | 'wall'> = 'long'): string {
    return this.#text(style, Date.parse(day));
  }

  /** Such as "4 – 6 July 2026". */
  days(first: string, last: string): string {
    return this.#format('year').formatRange(Date.parse(first), Date.parse(last));
  }

  /** As `2026-07-04T11:30`, the value of a `datetime-local` input. */
  wall(ms: number): string {
    return new Date(ms + this.offsetMs(ms)).toISOString().slice(0, 16);
  }

  /** The calendar's date at this instant, which in the small hours is not the programme's day. */
  dateOf(ms: number): string {
    return this.wall(ms).slice(0, 10);
  }

  /** As `wall`, for the start of the hour. */
  hourOf(ms: number): string {
    return `${this.wall(ms).slice(0, 13)}:00`;
  }

  /** Such as "Sun 29 Dec, 00:55". */
  moment(ms: number): string {
    return `${this.day(this.dateOf(ms), 'short')}, ${this.time(ms)}`;
  }

  /** The reverse of `wall`. */
  instant(wall: string): number {
    const asUtc = Date.parse(`${wall}Z`);
    return asUtc - this.offsetMs(asUtc - this.offsetMs(asUtc));
  }

  /** Intl is asked once for each day, unless the clocks change on it. */
  offsetMs(ms: number): number {
    const ask = (atMs: number): number =>
      Date.parse(`${this.#text('wall', atMs).replace(' ', 'T')}Z`) -
      Math.floor(atMs / 60_000) * 60_000;
    const dayMs = Math.floor(ms / DAY_MS) * DAY_MS;
    const offsetMs = ask(dayMs);
    return offsetMs === ask(dayMs + DAY_MS) ? offsetMs : ask(ms);
  }

  /** The programme's day at this instant. */
  dayOf(ms: number): string {
    return new Date(ms + this.offsetMs(ms) - DAY_STARTS_MS).toISOString().slice(0, 10);
  }

  #text(style: Style, ms: number): string {
    const key = style + Math.floor(ms / 60_000);
    const text = this.#texts.get(key) ?? this.#format(style).format(ms);
    this.#texts.set(key, text);
    return text;
  }

  #format(style: Style): Intl.DateTimeFormat {
    const format =
      this.#formats.get(style) ??
      new Intl.DateTimeFormat(style === 'wall' ? 'sv' : this.#locale, {
        ...STYLES[style],
        timeZone: style === 'time' || style === 'wall' ? this.zone : 'UTC',
      });
    this.#formats.set(style, format);
    return format;
  }
}
