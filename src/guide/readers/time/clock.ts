import { HOUR_MS, MINUTE_MS } from './moment.ts';

export interface Clock {
  /** Since midnight. Up to 29:59, which some write for the small hours. */
  ms: number;
  /** Whether it may be on a 12-hour clock with no am or pm, as "2:30" may and "02:30" may not. */
  isBare: boolean;
}

const NOON_MS = 12 * HOUR_MS;
const CLOCK =
  /(?<!\d)(\d\d?)(?:(?:[:.]| ?[hu] ?)?([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?)?(?!\d) ?(?:([ap])\.?(?: ?m\b|(?![a-z ]{2}|[a-z])))?/g;

/** The time, or the two times of a range, in a text. `undefined` if its numbers are no times. */
export function parseClocks(source: string): Clock[] | undefined {
  const text = source
    .toLowerCase()
    .replace(/(?:12(?::00)? ?)?\bnoon/g, '12pm')
    .replace(/(?:12(?::00)? ?)?midnight/g, '24:00');
  const matches = [...text.matchAll(CLOCK)];
  if (matches.length > 2 || /\d/.test(text.replace(CLOCK, ''))) return undefined;
  const clocks: Clock[] = [];
  for (const [, digits = '', minutes = 0, seconds = 0, half] of matches) {
    const hour = Number(digits);
    if (hour > (half === 'a' ? 12 : 29)) return undefined;
    const hours = half && hour <= 12 ? (hour % 12) + (half === 'p' ? 12 : 0) : hour;
    const ms = hours * HOUR_MS + Number(minutes) * MINUTE_MS + Number(seconds) * 1000;
    clocks.push({ ms, isBare: !half && hour <= 12 && !digits.startsWith('0') });
  }
  const [from, to] = clocks;
  // In "1:30-2:15 pm" the pm is for both, and in "11:30-1 pm" it is not.
  if (from?.isBare && to && matches[1]?.[4]) {
    const morning = from.ms % NOON_MS;
    const lead = (ms: number): number => (to.ms - ms + 2 * NOON_MS) % (2 * NOON_MS);
    clocks[0] = {
      ms: lead(morning) < lead(morning + NOON_MS) ? morning : morning + NOON_MS,
      isBare: false,
    };
  }
  return clocks;
}
