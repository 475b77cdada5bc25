import ICAL from 'ical.js';
import { quote, type Report } from '../report.ts';
import { parseIso, type Moment } from '../time/moment.ts';
import { zoneNamer, zoneStatedBy } from '../time/zone-names.ts';
import { zoneCalled } from '../time/zone.ts';
import { all, textOf, unescaped, type Component, type Property } from './components.ts';

export const icalTime = (wallMs: number): ICAL.Time =>
  ICAL.Time.fromDateTimeString(new Date(wallMs).toISOString().slice(0, 19));

/** For comparing times within one calendar. A time with no zone counts as UTC. */
export const orderOf = ({ wallMs, offsetMs = 0, zone }: Moment): number =>
  zone ? zoneCalled(zone).instantOf(wallMs).ms : wallMs - offsetMs;

/** Reads a calendar's times, each by its TZID. */
export class Times {
  readonly #report: Report;
  readonly #definitions: Map<string, Component>;
  readonly #rules = new Map<Component, ICAL.Timezone | undefined>();
  readonly #ianaName = zoneNamer();

  constructor(definitions: Component[], report: Report) {
    this.#report = report;
    this.#definitions = new Map(definitions.map((zone) => [textOf(zone, 'TZID'), zone]));
  }

  read(property: Property, value = property.value): Moment {
    const moment =
      parseIso(value) ??
      this.#report.fail(property.line, `${quote(value)} is not a time such as 20260704T093000.`);
    return moment.offsetMs !== undefined || !/t/i.test(value)
      ? moment
      : this.#inZone(property, moment.wallMs);
  }

  /** Another time on the same clock as the property's own. */
  like(property: Property, wallMs: number): Moment {
    if (!/t/i.test(property.value)) return { wallMs };
    const offsetMs = parseIso(property.value)?.offsetMs;
    return offsetMs === undefined ? this.#inZone(property, wallMs) : { wallMs, offsetMs };
  }

  #inZone({ parameters, line }: Property, wallMs: number): Moment {
    const id = unescaped(parameters.get('TZID') ?? '');
    if (!id) return { wallMs };
    const definition = this.#definitions.get(id);
    const zone =
      this.#ianaName(id) ?? this.#ianaName(definition ? textOf(definition, 'X-LIC-LOCATION') : '');
    if (zone) return { wallMs, zone };
    if (definition && !this.#rules.has(definition))
      this.#rules.set(definition, rulesOf(definition));
    const offsetMs = definition && offsetBy(this.#rules.get(definition), wallMs);
    if (offsetMs !== undefined) return { wallMs, offsetMs };
    const stated = zoneStatedBy(id);
    if (stated) return { wallMs, ...stated };
    if (!this.#report.options.timeZone) {
      this.#report.fail(
        line,
        `${quote(id)} is no known time zone. Name it with --time-zone, such as --time-zone Europe/Paris.`,
      );
    }
    this.#report.note(line, `The unknown time zone ${quote(id)} is taken to be the venue's.`);
    return { wallMs };
  }
}

function offsetBy(rules: ICAL.Timezone | undefined, wallMs: number): number | undefined {
  try {
    const offsetMs = (rules?.utcOffset(icalTime(wallMs)) ?? NaN) * 1000;
    return Number.isFinite(offsetMs) ? offsetMs : undefined;
  } catch {
    return undefined;
  }
}

function rulesOf({ children }: Component): ICAL.Timezone | undefined {
  const rules = children.flatMap((part) => all(part, 'RRULE'));
  // ical.js would expand any rule, however often it repeats, from as long ago as 1601.
  const isYearly = ({ value }: Property): boolean =>
    value.includes('FREQ=YEARLY') && !/BY(?:HOUR|MINUTE|SECOND)=\d+,/.test(value);
  if (children.length === 0 || !rules.every(isYearly)) return undefined;
  const lines = children.flatMap(({ name, properties }) => [
    `BEGIN:${name}`,
    ...[...properties.values()].flat().map(({ source }) => source),
    `END:${name}`,
  ]);
  try {
    return new ICAL.Timezone(
      ICAL.Component.fromString(
        ['BEGIN:VTIMEZONE', 'TZID:Own', ...lines, 'END:VTIMEZONE'].join('\r\n'),
      ),
    );
  } catch {
    return undefined;
  }
}
