import { InvalidArgumentError } from 'commander';

const UNIT_MS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const MOMENT = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?$/;

/** In milliseconds, from such as `90m`. */
export function durationOf(text: string): number | undefined {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(text) ?? [];
  return unit ? Math.round(Number(count) * UNIT_MS[unit as keyof typeof UNIT_MS]) : undefined;
}

/** A length of time from now, or a date and time, which is this machine's unless it has an offset. */
export function parseUntil(text: string, now = Date.now()): number {
  const [, day, time, offset = ''] = MOMENT.exec(text) ?? [];
  // `Date` would take 30 February for a day in March.
  const isDay = day !== undefined && new Date(day).toJSON()?.startsWith(day);
  const until = isDay ? Date.parse(`${day}T${time}${offset}`) : now + (durationOf(text) ?? NaN);
  if (Number.isNaN(new Date(until).getTime())) {
    throw new InvalidArgumentError(
      'Give a length such as 90m, 8h or 2d, or a time such as 2030-06-21T18:00.',
    );
  }
  if (until <= now) throw new InvalidArgumentError('That time has passed.');
  return until;
}
