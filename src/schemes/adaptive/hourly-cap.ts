import type { Node } from '../../core/terminal/scheme.ts';

const HOUR_MS = 3_600_000;

type Spender = Pick<Node, 'after' | 'prefetchLog'>;

/** What a terminal may still fetch unasked. Bytes that are spent come back an hour later. */
export class HourlyCap {
  leftBytes: number;
  readonly #node: Spender;

  constructor(node: Spender, hourlyBytes: number) {
    this.#node = node;
    this.leftBytes = hourlyBytes;
    for (const { ageMs, bytes } of node.prefetchLog?.recent() ?? [])
      this.#withhold(bytes, HOUR_MS - ageMs);
  }

  spend(bytes: number): void {
    this.#node.prefetchLog?.add(bytes);
    this.#withhold(bytes, HOUR_MS);
  }

  #withhold(bytes: number, ms: number): void {
    this.leftBytes -= bytes;
    this.#node.after(ms, () => (this.leftBytes += bytes));
  }
}
