import type { Eviction } from '../../core/terminal/scheme.ts';

export const lru = (): Eviction => ({ worth: () => (entry) => entry.usedAt });
