import { expiresAt } from '../../core/document.ts';
import type { Eviction } from '../../core/terminal/scheme.ts';

export const lru = (): Eviction => ({ worth: () => (entry) => entry.usedAt });

/** Counts the uses since a document was stored, by its owner and by others. */
export const lfu = (): Eviction => ({ worth: () => (entry) => entry.uses });

/** Arathi et al., §4.3: the forced replacement. */
export const soonestExpiry = (): Eviction => ({ worth: () => expiresAt });

/** The scheme's own valuation. Under a scheme that has none, it is the same as `lru`. */
export const own = (): Eviction => ({ worth: (view) => view.ownWorth?.() ?? ((): number => 0) });
