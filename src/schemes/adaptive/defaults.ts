export const DEFAULTS = {
  eviction: 'own' as const,
  prefetchBytes: 50 * 2 ** 20,
  without: 'nothing',
};

export type AdaptiveSettings = typeof DEFAULTS;

/** What the setting `without` can switch off. */
export const LINK_PARTS = [
  'summaries',
  'surveys',
  'merging',
  'worth',
  'prefetch',
  'essentials',
  'fill',
] as const;

/** The same, in the simulator's variant for a radio. */
export const RADIO_PARTS = [
  'hellos',
  'beacons',
  'near-ask',
  'suppression',
  'retries',
  'census',
  'popularity',
  'prefetch',
] as const;

/** Whether a part is switched on. */
export type Uses = (part: (typeof LINK_PARTS | typeof RADIO_PARTS)[number]) => boolean;
