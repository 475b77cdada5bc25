import type { Entry } from '../../core/document.ts';
import type { Eviction } from '../../core/terminal/scheme.ts';

/** The best of the three values in Denko 2007, Figure 5. */
export const LRFU_DECAY = 0.0002;

/**
 * Denko 2007, equations 3 and 4: each use counts (1/5)^(δx) after x seconds. A small δ counts uses,
 * as LFU does; with a large one the last use outweighs the rest, as in LRU.
 */
export function lrfu({ lrfuDecay = LRFU_DECAY }: Record<string, unknown>): Eviction {
  /** By key, so that a document's history outlives a refreshed copy. */
  const sums = new Map<string, { value: number; at: number }>();
  const combined = (entry: Entry, now: number): number => {
    const { value, at } = sums.get(entry.key) ?? { value: entry.uses, at: entry.usedAt };
    return value * 5 ** ((-Number(lrfuDecay) * (now - at)) / 1000);
  };
  return {
    used: (entry, now) => void sums.set(entry.key, { value: 1 + combined(entry, now), at: now }),
    worth({ now, entries }) {
      for (const key of sums.keys()) if (!entries.has(key)) sums.delete(key);
      return (entry) => combined(entry, now);
    },
  };
}
