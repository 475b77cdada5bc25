import type { Eviction } from '../../core/scheme.ts';
import { soonestExpiry } from './expiry.ts';
import { lrfu } from './lrfu.ts';
import { lru } from './recency.ts';
import { tdsD, tdsN, tdsT } from './tds.ts';

export type EvictionPolicy = (settings: Record<string, unknown>) => Eviction;

const policies = {
  lru,
  'tds-d': tdsD,
  'tds-t': tdsT,
  'tds-n': tdsN,
  lrfu,
  'soonest-expiry': soonestExpiry,
};

export type EvictionName = keyof typeof policies;

export const EVICTIONS: Record<EvictionName, EvictionPolicy> = policies;
