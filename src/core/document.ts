/** A document on its way between terminals. Times are relative, so clocks need not agree. */
export interface Copy {
  key: string;
  version: string;
  size: number;
  ttlMs: number;
  /** Time since the origin last vouched for it. */
  ageMs: number;
  /** On a copy straight from the origin: time since the document last changed, if known. */
  unchangedMs?: number | undefined;
  /** The driver's handle on the bytes. Absent when they are in this terminal's own store. */
  body?: unknown;
}

/** What the cache index knows of a stored document. Times are on this terminal's clock. */
export interface Entry {
  readonly key: string;
  readonly version: string;
  readonly size: number;
  ttlMs: number;
  vouchedAt: number;
  storedAt: number;
  usedAt: number;
  uses: number;
  /** Hops to the nearest other copy known (Lim's δ), and when that was learned. */
  distance: number;
  distanceAt: number;
  /** Whether it came from a neighbour's cache, so that a second copy is next door. */
  borrowed: boolean;
}

type Lifetime = Pick<Entry, 'vouchedAt' | 'ttlMs'>;

/** Two threads read the clock a little apart; a larger step back means that it was reset. */
export const CLOCK_SLACK_MS = 2000;

/** After the clock is set back, a copy's real age is unknown: it counts as just expired. */
export function ageOf(entry: Lifetime, now: number): number {
  const ageMs = now - entry.vouchedAt;
  return ageMs < -CLOCK_SLACK_MS ? entry.ttlMs : Math.max(0, ageMs);
}

export const isFresh = (entry: Lifetime, now: number): boolean => ageOf(entry, now) < entry.ttlMs;

export const expiresAt = (entry: Lifetime): number => entry.vouchedAt + entry.ttlMs;

export const remainingMs = (copy: Copy): number => copy.ttlMs - copy.ageMs;

export function copyOf(entry: Entry, now: number): Copy {
  const { key, version, size, ttlMs } = entry;
  return { key, version, size, ttlMs, ageMs: ageOf(entry, now) };
}

export function entryOf(copy: Copy, now: number, distance: number, borrowed = false): Entry {
  return {
    key: copy.key,
    version: copy.version,
    size: copy.size,
    ttlMs: copy.ttlMs,
    vouchedAt: now - copy.ageMs,
    storedAt: now,
    usedAt: now,
    uses: 1,
    distance,
    distanceAt: now,
    borrowed,
  };
}
