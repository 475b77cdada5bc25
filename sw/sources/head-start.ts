import { SITE_DEFAULTS } from '../../src/content/site-config.ts';

/** An origin that takes this long to begin an answer is worth sparing, even by a far holder. */
const SLOW_ORIGIN_MS = 300;
/** A download of this size dwarfs the head start. */
const LARGE_BYTES = 2 ** 20;
const LONGEST_HEAD_START_MS = 2000;

/** No neighbour holds it and the origin is quick, so waiting for the mesh would only slow the site. */
export const ORIGIN_FIRST = 'origin-first';

export interface Prospects {
  /** The publisher's `originDelayMs`. */
  delayMs: number;
  /** Whether a neighbour may hold a fresh copy. */
  isListed: boolean;
  isOriginDown: boolean;
  /** Undefined until the origin has answered this worker. */
  latencyMs: number | undefined;
  size: number;
}

/** How long the mesh is searched before the origin is asked. */
export function headStartMs(prospects: Prospects): number | typeof ORIGIN_FIRST {
  const { delayMs, isListed, isOriginDown, latencyMs = 0, size } = prospects;
  // A publisher who raises the delay wants the origin spared, at the price of slower misses.
  if (delayMs > SITE_DEFAULTS.originDelayMs || isOriginDown) return delayMs;
  if (!isListed) return latencyMs >= SLOW_ORIGIN_MS || size >= LARGE_BYTES ? delayMs : ORIGIN_FIRST;
  if (delayMs < SITE_DEFAULTS.originDelayMs) return delayMs;
  // A holder that is busy, as with a whole page of requests, still beats an origin that is slower.
  return Math.min(Math.max(delayMs, latencyMs), LONGEST_HEAD_START_MS);
}
