import type { Eviction } from '../../core/terminal/scheme.ts';

/** The scheme's own valuation. Under a scheme that has none, it is the same as `lru`. */
export const own = (): Eviction => ({ worth: (view) => view.ownWorth?.() ?? ((): number => 0) });
