/** What the setting `without` can switch off. */
export const LINK_PARTS = [
  'summaries',
  'surveys',
  'merging',
  'worth',
  'prefetch',
  'essentials',
] as const;

export type Uses = (part: (typeof LINK_PARTS)[number]) => boolean;
