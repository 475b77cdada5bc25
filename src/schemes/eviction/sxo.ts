import type { Entry } from '../../core/document.ts';
import type { Eviction } from '../../core/terminal/scheme.ts';

/** K, as González-Cañete et al. 2012 set it in §5. */
export const SXO_WINDOW = 2;

/**
 * Size × Order: González-Cañete et al. 2012, equations 2 and 3. The greatest product goes first. A
 * document's order is its rank by access rate, which is K over the time since its Kth last use.
 */
export function sxo({ sxoWindow = SXO_WINDOW }: Record<string, unknown>): Eviction {
  /** How long before its last use each earlier one came. Gaps survive a reset of the clock. */
  const earlierMs = new WeakMap<Entry, number[]>();
  const rateOf = (entry: Entry, now: number): number => {
    const gaps = earlierMs.get(entry) ?? [];
    return (1 + gaps.length) / Math.max(1, now - entry.usedAt + (gaps.at(-1) ?? 0));
  };
  return {
    used(entry, now) {
      const gaps = [0, ...(earlierMs.get(entry) ?? [])].slice(0, Number(sxoWindow) - 1);
      earlierMs.set(
        entry,
        gaps.map((ms) => ms + now - entry.usedAt),
      );
    },
    worth({ now, entries }) {
      // Of equal rates, the document stored later ranks higher.
      const rated = [...entries.values()].map((entry) => ({ entry, rate: rateOf(entry, now) }));
      rated.reverse().sort((a, b) => b.rate - a.rate);
      const orders = new Map(rated.map(({ entry }, index) => [entry, index + 1]));
      return (entry) => -entry.size * (orders.get(entry) ?? 1);
    },
  };
}
