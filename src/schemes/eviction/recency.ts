import type { Eviction } from '../../core/scheme.ts';

export const lru = (): Eviction => ({ worth: () => (entry) => entry.usedAt });
