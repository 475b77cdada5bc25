import type { Eviction } from '../../core/terminal/scheme.ts';

/** Counts the uses since a document was stored, by its owner and by others. */
export const lfu = (): Eviction => ({ worth: () => (entry) => entry.uses });
