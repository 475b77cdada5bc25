import type { PrefetchLog } from '../../../core/terminal/boundary.ts';
import type { Preferences } from '../preferences.ts';

const MINUTE_MS = 60_000;
const KEPT_MINUTES = 60;

/** The last hour's prefetched bytes, as `minute:bytes` for each minute that had any. */
export function prefetchLogIn(preferences: Preferences): PrefetchLog {
  function read(now: number): Map<number, number> {
    const totals = new Map<number, number>();
    for (const [, when, bytes] of (preferences.get('prefetched') ?? '').matchAll(/(\d+):(\d+)/g)) {
      // What a clock that was set back puts in the future counts as just spent.
      const minute = Math.min(Number(when), now);
      if (now - minute < KEPT_MINUTES)
        totals.set(minute, (totals.get(minute) ?? 0) + Number(bytes));
    }
    return totals;
  }

  /** Adds to the minute of `ageMs` ago. What a refund does not find there was noted just after. */
  function update(addedBytes: number, ageMs = 0): ReturnType<PrefetchLog['recent']> {
    const now = Math.floor(Date.now() / MINUTE_MS);
    const totals = read(now);
    const hadAny = totals.size > 0;
    const first = Math.min(now, Math.floor((Date.now() - ageMs) / MINUTE_MS));
    for (const minute of [first, first + 1]) {
      const total = (totals.get(minute) ?? 0) + addedBytes;
      if (total > 0) totals.set(minute, total);
      else totals.delete(minute);
      addedBytes = Math.min(0, total);
    }
    try {
      if (hadAny || totals.size > 0)
        preferences.set('prefetched', [...totals].map((each) => each.join(':')).join(' '));
    } catch {
      // The terminal's own count still holds until the page goes.
    }
    return [...totals].map(([minute, bytes]) => ({ ageMs: (now - minute) * MINUTE_MS, bytes }));
  }

  return {
    recent: () => update(0),
    add: (bytes) => void update(bytes),
    refund: (bytes, ageMs) => void update(-bytes, ageMs),
  };
}
