import type { PrefetchLog } from '../../../core/terminal/scheme.ts';
import type { EventQueue } from '../queue.ts';

const HOUR_MS = 3_600_000;

/** Outlasts a page, as the product's does, so that a reload does not lift the cap on prefetch. */
export function prefetchLog(clock: EventQueue): PrefetchLog {
  const byMinute = new Map<number, number>();
  const add = (bytes: number, at: number): void => {
    const minute = 60_000 * Math.floor(at / 60_000);
    byMinute.set(minute, (byMinute.get(minute) ?? 0) + bytes);
  };
  return {
    recent: () =>
      [...byMinute]
        .map(([at, bytes]) => ({ ageMs: clock.now - at, bytes }))
        .filter(({ ageMs, bytes }) => ageMs < HOUR_MS && bytes > 0),
    add: (bytes) => add(bytes, clock.now),
    refund: (bytes, ageMs) => add(-bytes, clock.now - ageMs),
  };
}
