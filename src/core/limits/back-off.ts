import { BoundedMap } from './bounded-map.ts';

const MAX_KEYS = 1024;

/** When each thing that has failed is worth another try. The wait doubles with each failure. */
export class BackOff {
  readonly #failures = new BoundedMap<string, { count: number; at: number }>(MAX_KEYS);
  readonly #firstMs: number;
  readonly #longestMs: number;

  constructor(firstMs: number, longestMs: number) {
    this.#firstMs = firstMs;
    this.#longestMs = longestMs;
  }

  dueAt(key: string, now: number): number {
    const failures = this.#failures.get(key);
    // A clock that is set back must not lengthen the wait.
    if (!failures || now < failures.at) return now;
    return failures.at + Math.min(this.#longestMs, this.#firstMs * 2 ** (failures.count - 1));
  }

  mayTry(key: string, now: number): boolean {
    return this.dueAt(key, now) <= now;
  }

  failed(key: string, now: number): void {
    this.#failures.set(key, { count: (this.#failures.get(key)?.count ?? 0) + 1, at: now });
  }

  succeeded(key: string): void {
    this.#failures.delete(key);
  }
}
