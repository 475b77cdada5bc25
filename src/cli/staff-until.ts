import { InvalidArgumentError } from 'commander';

const UNIT_MS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const MOMENT = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?$/;

/** A length of time from now, or a date and time, which is this machine's unless it has an offset. */
export function parseUntil(text: string, now = Date.now()): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(text) ?? [];
  const [, day, time, offset = ''] = MOMENT.exec(text) ?? [];
  // `Date` would take 30 February for a day in March.
  const isDay = day !== undefined && new Date(day).toJSON()?.startsWith(day);
  let until = isDay ? Date.parse(`${day}T${time}${offset}`) : NaN;
  if (unit) until = now + Math.round(Number(count) * UNIT_MS[unit as keyof typeof UNIT_MS]);
  if (Number.isNaN(new Date(until).getTime())) {
    throw new InvalidArgumentError(
      'Give a length such as 90m, 8h or 2d, or a time such as 2030-06-21T18:00.',
    );
  }
  if (until <= now) throw new InvalidArgumentError('That time has passed.');
  return until;
}
