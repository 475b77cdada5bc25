/** Allows a burst at once, and then a steady rate. It starts full. */
export class TokenBucket {
  readonly #burst: number;
  readonly #perMs: number;
  #tokens = 0;
  #filledAt = -Infinity;

  constructor(burst: number, perSecond: number) {
    this.#burst = burst;
    this.#perMs = perSecond / 1000;
  }

  /** False, and nothing is spent, if too little is left. */
  spend(now: number, cost = 1): boolean {
    // A clock that is set back must not run up a debt.
    const elapsedMs = Math.max(0, now - this.#filledAt);
    this.#tokens = Math.min(this.#burst, this.#tokens + elapsedMs * this.#perMs);
    this.#filledAt = now;
    if (this.#tokens < cost) return false;
    this.#tokens -= cost;
    return true;
  }
}
