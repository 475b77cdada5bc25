/** ns-2's values for RFC 3561's parameters. */
const NET_DIAMETER = 30;
const TTL_THRESHOLD = 7;
const TTL_INCREMENT = 2;
const NODE_TRAVERSAL_MS = 30;
/** After one request to the whole network and this many repeats, a node rests. */
const RREQ_RETRIES = 3;
const REST_MS = 10_000;
const TIMINGS_KEPT = 3;

/** The expanding ring search for one destination: how far the next request goes, and when. */
export class Ring {
  /** No request is sent before then. 0 if none is under way. */
  waitsUntil = 0;
  #lastTtl = 0;
  #wideTries = 0;
  #hopTimesMs: readonly number[] = [];

  /** The next request's reach in hops. `lastHops` is infinite if there has never been a route. */
  widen(now: number, lastHops: number): number | 'wait' | 'give up' {
    if (now < this.waitsUntil) return 'wait';
    if (this.#wideTries > RREQ_RETRIES) {
      this.waitsUntil = now + REST_MS;
      this.#wideTries = 0;
      return 'give up';
    }
    const last = Math.max(this.#lastTtl, lastHops);
    const isWide = last >= TTL_THRESHOLD;
    if (isWide) this.#wideTries++;
    const ttl = (this.#lastTtl = isWide ? NET_DIAMETER : last + TTL_INCREMENT);
    const waitMs = 2 * ttl * this.#hopMs * Math.max(1, this.#wideTries);
    this.waitsUntil = now + Math.min(waitMs, REST_MS);
    return ttl;
  }

  /** The search is over, with an answer from that far away. */
  close(hops: number): void {
    this.waitsUntil = this.#wideTries = 0;
    this.#lastTtl = hops;
  }

  noteHopTime(ms: number): void {
    this.#hopTimesMs = [...this.#hopTimesMs.slice(1 - TIMINGS_KEPT), ms];
  }

  get #hopMs(): number {
    const times = this.#hopTimesMs;
    return times.length > 0 ? times.reduce((a, b) => a + b) / times.length : NODE_TRAVERSAL_MS;
  }
}
