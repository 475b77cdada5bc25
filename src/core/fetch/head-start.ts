import { FETCH_DEFAULTS } from './defaults.ts';

/** An origin that takes this long to begin an answer is worth sparing, even by a far holder. */
const SLOW_ORIGIN_MS = 300;
/** A download of this size dwarfs the head start. */
const LARGE_BYTES = 2 ** 20;
const LONGEST_HEAD_START_MS = 2000;

/** What a host knows of one fetch's sources. It is read anew at each step. */
export interface FetchView {
  /** The publisher's head start. */
  readonly originDelayMs: number;
  isOriginDown(): boolean;
  /** The time until the origin begins an answer; undefined until it has given one. */
  originLatencyMs(): number | undefined;
  /** False only if every neighbour has said that it has no fresh copy. */
  mayBeNearby(): boolean;
  /** The time since a holder last answered any of this host's searches. */
  meshQuietMs(): number;
}

/**
 * How long the mesh is searched before the origin is asked. Undefined if no neighbour holds the
 * document and the origin is quick, so that waiting for the mesh would only slow the site.
 */
export function headStartMs(view: FetchView, size: number): number | undefined {
  const { originDelayMs: delayMs } = view;
  const latencyMs = view.originLatencyMs() ?? 0;
  // A publisher who raises the delay wants the origin spared, at the price of slower misses.
  if (delayMs > FETCH_DEFAULTS.originDelayMs || view.isOriginDown()) return delayMs;
  if (!view.mayBeNearby())
    return latencyMs >= SLOW_ORIGIN_MS || size >= LARGE_BYTES ? delayMs : undefined;
  if (delayMs < FETCH_DEFAULTS.originDelayMs) return delayMs;
  // A holder that is busy, as with a whole page of requests, still beats an origin that is slower.
  return Math.min(Math.max(delayMs, latencyMs), LONGEST_HEAD_START_MS);
}
