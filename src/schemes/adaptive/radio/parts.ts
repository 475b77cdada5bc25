/** What the setting `without` can switch off. */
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
export type Uses = (part: (typeof RADIO_PARTS)[number]) => boolean;
