/**
 * What all terminals together may spend on filling. Wi-Fi of 100 Mbit/s carries 6,250 bytes a
 * millisecond between phones, as each packet crosses it twice, and this is 40% of that.
 */
export const SPARE_BYTES_PER_MS = 2500;
/** Stands for the request, the headers and the summaries that each document causes. */
const OVERHEAD_BYTES = 2048;
/** Queueing beyond this halves the rate. RFC 6817 allows up to 100 ms. */
const TARGET_MS = 50;
/** The share of the full rate that one answer with no queueing adds. */
const GAIN = 1 / 8;
const LEAST_SHARE = 1 / 64;

/**
 * How fast one terminal fills its store. Like LEDBAT (RFC 6817), it takes any delay above the shortest
 * for a queue, and yields to it. It sets a rate and not a window, because even one document in flight
 * for each of some hundreds of phones would queue for seconds.
 */
export class Pace {
  #share = 1 / 2;
  #shortestMs: number;

  /** A terminal that wakes on a congested network must not take `longestTripMs` or more for normal. */
  constructor(longestTripMs: number) {
    this.#shortestMs = longestTripMs;
  }

  /** The time from a request to the first sign of its answer. */
  noteTrip(ms: number): void {
    // It failed before it left, or the clock was set back.
    if (ms <= 0) return;
    this.#shortestMs = Math.min(this.#shortestMs, ms);
    const offTarget = 1 - (ms - this.#shortestMs) / TARGET_MS;
    const share = offTarget < 0 ? this.#share / 2 : this.#share + GAIN * offTarget;
    this.#share = Math.max(LEAST_SHARE, Math.min(1, share));
  }

  /** From the request for a document to the next request, among that many terminals. */
  gapMs(size: number, crowd: number): number {
    return ((size + OVERHEAD_BYTES) * Math.max(1, crowd)) / (SPARE_BYTES_PER_MS * this.#share);
  }
}
