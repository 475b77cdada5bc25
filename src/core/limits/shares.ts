import type { TerminalId } from '../terminal/packet.ts';

/** Keeps any one neighbour from filling a table that all of them share. */
export class Shares {
  readonly #held = new Map<TerminalId, number>();
  readonly #most: number;

  constructor(most: number) {
    this.#most = most;
  }

  /** False if it has its share already. With no neighbour, it is for this terminal's own use. */
  take(neighbour: TerminalId | undefined): boolean {
    if (neighbour === undefined) return true;
    const count = this.#held.get(neighbour) ?? 0;
    if (count < this.#most) this.#held.set(neighbour, count + 1);
    return count < this.#most;
  }

  give(neighbour: TerminalId | undefined): void {
    if (neighbour === undefined) return;
    const count = this.#held.get(neighbour) ?? 0;
    if (count > 1) this.#held.set(neighbour, count - 1);
    else this.#held.delete(neighbour);
  }
}
