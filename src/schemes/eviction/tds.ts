import type { Eviction } from '../../core/terminal/scheme.ts';

/**
 * Time and Distance Sensitive eviction: Lim et al. 2006, §4.3. δ is the hops to another copy, and
 * τ, from 1 down to 0, is the inverse of the seconds since δ was learned.
 */
const tds = (combine: (delta: number, tau: number) => number) => (): Eviction => ({
  worth:
    ({ now }) =>
    (entry) =>
      combine(entry.distance, 1 / Math.max(1, (now - entry.distanceAt) / 1000)),
});

export const tdsD = tds((delta, tau) => delta + tau);
export const tdsT = tds((_delta, tau) => tau);
export const tdsN = tds((delta, tau) => delta * tau);
