import type { Job } from '../types.ts';

/** Stands wherever the results of `adaptive` on a radio are shown. */
export const RADIO_VARIANT_NOTE =
  'On a radio, adaptive is a simulator-only variant that browsers do not run.';

export const isRadioVariant = ({ scheme, settings }: Pick<Job, 'scheme' | 'settings'>): boolean =>
  scheme === 'adaptive' && settings.medium !== 'overlay';

export const markedAsVariant = (label: string): string => `${label} (simulator-only)`;

/** The name that a person reads. CSV and JSON keep the bare label. */
export const shownLabel = (job: Pick<Job, 'scheme' | 'settings' | 'label'>): string =>
  isRadioVariant(job) ? markedAsVariant(job.label) : job.label;
