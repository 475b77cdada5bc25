import type { Node } from '../../core/scheme.ts';

const HOUR_MS = 3_600_000;

/** What a terminal may still fetch unasked. Bytes that are spent come back an hour later. */
export class HourlyCap {
  leftBytes: number;
  readonly #node: Pick<Node, 'after'>;

  constructor(node: Pick<Node, 'after'>, hourlyBytes: number) {
    this.#node = node;
    this.leftBytes = hourlyBytes;
  }

  spend(bytes: number): void {
    this.leftBytes -= bytes;
    this.#node.after(HOUR_MS, () => (this.leftBytes += bytes));
  }
}
