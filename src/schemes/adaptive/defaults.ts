export const DEFAULTS = {
  eviction: 'own' as const,
  prefetchBytes: 50 * 2 ** 20,
  without: 'nothing',
};

export type AdaptiveSettings = typeof DEFAULTS;
