import ICAL from 'ical.js';
import { ScheduleError } from '../reading.ts';
import { quote, type Report } from '../report.ts';
import { DAY_MS, isoDate, parseIso, type Moment } from '../time/moment.ts';
import { all, type Component, type Property } from './components.ts';
import { icalTime, orderOf, type Times } from './times.ts';

const MAX_REPEATS = 1000;
/** How long a rule with no end runs, in a calendar that has nothing later to go by. */
const ENDLESS_DAYS = 31;
/** ical.js would search for ever for a date that never comes, such as 30 February. */
const MAX_STEPS = 10_000;

class BoundedIterator extends ICAL.RecurIterator {
  steps = 0;

  override check_contracting_rules(): boolean {
    if (++this.steps > MAX_STEPS) throw new RangeError('The rule never matches');
    return super.check_contracting_rules();
  }
}

export interface Context {
  times: Times;
  report: Report;
  /** The latest first start of any event, by `orderOf`. */
  lastMs: number;
}

/** Whether two times name the same occurrence. A bare date names any on that day. */
export function occurrenceKeys(moment: Moment): string[] {
  return [String(orderOf(moment)), isoDate(moment.wallMs)];
}

export function keyIn(property: Property, value: string, start: Property, times: Times): string {
  const moment = times.read(property, value);
  if (!/t/i.test(value) || !/t/i.test(start.value)) return isoDate(moment.wallMs);
  const isFloating = moment.offsetMs === undefined && !moment.zone;
  return String(orderOf(isFloating ? times.like(start, moment.wallMs) : moment));
}

/** Every start of an event, by its RRULE, RDATE and EXDATE. */
export function occurrences(event: Component, start: Property, context: Context): Moment[] {
  const { times, report } = context;
  const values = (name: string): { property: Property; value: string }[] =>
    all(event, name).flatMap((property) =>
      property.value
        .split(',')
        .filter(Boolean)
        .map((value) => ({ property, value })),
    );
  const starts = [
    times.read(start),
    ...all(event, 'RRULE')
      .filter(({ value }) => value.trim())
      .flatMap((rule) => expand(rule, start, context)),
    ...values('RDATE').map(({ property, value }) => times.read(property, value.split('/')[0])),
  ];
  for (const { line } of all(event, 'EXRULE'))
    report.note(line, 'EXRULE is obsolete, and is ignored.');
  const excluded = new Set(
    values('EXDATE').map(({ property, value }) => keyIn(property, value, start, times)),
  );
  const distinct = new Map(starts.map((moment) => [orderOf(moment), moment]));
  return [...distinct.values()].filter(
    (moment) => !occurrenceKeys(moment).some((key) => excluded.has(key)),
  );
}

function limitOf(rule: Property, start: Property, { times, report, lastMs }: Context): number {
  const until = /UNTIL=([^;]*)/i.exec(rule.value)?.[1];
  if (until) {
    const { wallMs, offsetMs } =
      parseIso(until) ?? report.fail(rule.line, `${quote(until)} is not a date.`);
    if (offsetMs !== undefined) return wallMs - offsetMs;
    return orderOf(times.like(start, /t/i.test(until) ? wallMs : wallMs + DAY_MS - 1000));
  }
  if (/COUNT=[1-9]/i.test(rule.value)) return Infinity;
  const firstMs = orderOf(times.read(start));
  const hasLater = lastMs - firstMs > DAY_MS / 2;
  const extent = hasLater
    ? 'until 12 hours after the last other event starts'
    : `for ${ENDLESS_DAYS} days`;
  report.note(rule.line, `An event repeats with no end. It is listed ${extent}.`);
  return hasLater ? lastMs + DAY_MS / 2 : firstMs + ENDLESS_DAYS * DAY_MS - 1;
}

function expand(rule: Property, start: Property, context: Context): Moment[] {
  const { times, report } = context;
  const limitMs = limitOf(rule, start, context);
  const starts: Moment[] = [];
  try {
    if (/INTERVAL=\d{4}/i.test(rule.value)) throw new RangeError('The interval is too long');
    // The rule runs on the clock, so that 09:00 stays 09:00 when the clocks change.
    const parts = rule.value
      .trim()
      .toUpperCase()
      .split(';')
      .filter((part) => part && !part.startsWith('UNTIL'));
    const iterator = new BoundedIterator({
      rule: ICAL.Recur.fromString(parts.join(';')),
      dtstart: icalTime(times.read(start).wallMs),
    });
    for (let next; (next = iterator.next());) {
      const moment = times.like(start, next.toUnixTime() * 1000);
      if (orderOf(moment) > limitMs || next.year >= 3000) break;
      if (starts.push(moment) > MAX_REPEATS) {
        report.fail(
          rule.line,
          `this event repeats over ${MAX_REPEATS} times. Give it an earlier end.`,
        );
      }
    }
  } catch (error) {
    if (error instanceof ScheduleError) throw error;
    report.fail(
      rule.line,
      `the rule ${quote(rule.value)} cannot be followed. Correct how the event repeats.`,
    );
  }
  return starts;
}
