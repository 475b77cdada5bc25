/** The most that one slice should hold up the link, beyond what the smallest does. */
const TARGET_MS = 50;
export const MIN_SLICE_BYTES = 8 * 1024;
const MAX_SLICE_BYTES = 1024 * 1024;
/** The rest after a slice that met other traffic, as a multiple of that slice's time. */
const REST = { first: 8, most: 64 };
const MAX_REST_MS = 30_000;
/** The best time is forgotten after this long, since the phone may be on another network by then. */
const BEST_MS = 10 * 60_000;

/**
 * Paces a background download by delay, as LEDBAT (RFC 6817) does. A page cannot slow a response, so
 * it asks for slices. They grow while they take hardly longer than the quickest has, and any that takes
 * much longer shows that somebody else wants the link.
 */
export class ScavengerPace {
  sliceBytes = MIN_SLICE_BYTES;
  #best = { ms: Infinity, at: -Infinity };
  #rest = 0;

  /** Takes how long a slice took, and returns how long to rest. What is urgent rests little. */
  note(now: number, tookMs: number, isUrgent = false): number {
    const isSmallest = this.sliceBytes === MIN_SLICE_BYTES;
    const isForgotten = isSmallest && now - this.#best.at > BEST_MS;
    if (tookMs < this.#best.ms || isForgotten) this.#best = { ms: tookMs, at: now };
    const extraMs = tookMs - this.#best.ms;
    if (extraMs > (isSmallest ? 1 : 2) * TARGET_MS) {
      this.#rest = Math.min(REST.most, Math.max(REST.first, 2 * this.#rest));
      this.#resize(0.5);
    } else {
      this.#rest /= 2;
      if (this.#rest < 1)
        this.#resize(Math.min(2, 1 + (TARGET_MS - extraMs) / Math.max(tookMs, 1)));
    }
    return Math.min(MAX_REST_MS, tookMs * Math.min(this.#rest, isUrgent ? 2 : Infinity));
  }

  #resize(factor: number): void {
    const bytes = Math.round(this.sliceBytes * factor);
    this.sliceBytes = Math.max(MIN_SLICE_BYTES, Math.min(MAX_SLICE_BYTES, bytes));
  }
}
