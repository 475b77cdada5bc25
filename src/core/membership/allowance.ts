/** A token bucket. */
export class Allowance {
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
    this.#tokens = Math.min(this.#burst, this.#tokens + (now - this.#filledAt) * this.#perMs);
    this.#filledAt = now;
    if (this.#tokens < cost) return false;
    this.#tokens -= cost;
    return true;
  }
}
