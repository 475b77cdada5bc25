import { DAY_MS, parseOffset } from './moment.ts';

/** A zone's clock. Asking Intl is slow, so it is asked once for each day, unless clocks change. */
export class Zone {
  readonly name: string;
  readonly #format: Intl.DateTimeFormat;
  readonly #offsets = new Map<number, number>();

  constructor(name: string) {
    this.name = name;
    this.#format = new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' });
  }

  offsetAt(instantMs: number): number {
    const dayMs = Math.floor(instantMs / DAY_MS) * DAY_MS;
    const offset = this.#ask(dayMs);
    return offset === this.#ask(dayMs + DAY_MS) ? offset : this.#ask(instantMs);
  }

  wallAt(instantMs: number): number {
    return instantMs + this.offsetAt(instantMs);
  }

  /** As RFC 5545, §3.3.5: a time that comes twice is the first, and one that is skipped moves on. */
  instantOf(wallMs: number): { ms: number; oddity?: 'skipped' | 'twice' } {
    const before = wallMs - this.offsetAt(wallMs - DAY_MS);
    const after = wallMs - this.offsetAt(wallMs + DAY_MS);
    if (before === after) return { ms: before };
    const [first, second] = [before, after].filter((ms) => this.wallAt(ms) === wallMs);
    if (first === undefined) return { ms: before, oddity: 'skipped' };
    return second === undefined ? { ms: first } : { ms: first, oddity: 'twice' };
  }

  #ask(instantMs: number): number {
    const offset = this.#offsets.get(instantMs) ?? parseOffset(this.#format.format(instantMs));
    this.#offsets.set(instantMs, offset);
    return offset;
  }
}

const zones = new Map<string, Zone>();

/** `name` must have come from `ianaName`. */
export function zoneCalled(name: string): Zone {
  const zone = zones.get(name) ?? new Zone(name);
  zones.set(name, zone);
  return zone;
}
