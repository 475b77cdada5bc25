import type { Eviction } from '../../core/terminal/scheme.ts';

/** COOP's two LRU lists: secondary copies, which a neighbour also holds, go before primary ones. */
export const secondaryFirst = (): Eviction => ({
  worth: (view) => (entry) => (view.copiesNearby(entry) > 0 ? 0 : 1),
});

/** DPIP: the document with the most copies in the neighbourhood goes first. */
export const mostCopiedFirst = (): Eviction => ({
  worth: (view) => (entry) => -view.copiesNearby(entry),
});
