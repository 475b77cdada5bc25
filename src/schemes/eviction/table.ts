import type { Eviction } from '../../core/terminal/scheme.ts';
import { lrfu } from './lrfu.ts';
import { mostCopiedFirst, secondaryFirst } from './redundancy.ts';
import { lfu, lru, own, soonestExpiry } from './simple.ts';
import { sxo } from './sxo.ts';
import { tdsD, tdsN, tdsT } from './tds.ts';

export type EvictionPolicy = (settings: Record<string, unknown>) => Eviction;

const policies = {
  lru,
  lfu,
  'tds-d': tdsD,
  'tds-t': tdsT,
  'tds-n': tdsN,
  lrfu,
  'soonest-expiry': soonestExpiry,
  sxo,
  coop: secondaryFirst,
  dpip: mostCopiedFirst,
  own,
};

export type EvictionName = keyof typeof policies;

export const EVICTIONS: Record<EvictionName, EvictionPolicy> = policies;

/** The setting that a policy reads. It is valid under any scheme that is given the policy. */
export const EVICTION_SETTINGS: Partial<Record<EvictionName, string>> = {
  lrfu: 'lrfuDecay',
  sxo: 'sxoWindow',
};
