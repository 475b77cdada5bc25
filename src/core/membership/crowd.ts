import type { TerminalId } from '../packet.ts';
import { remember } from './back-off.ts';

const MAX_HEARD = 64;
const HEARD_MS = 120_000;

/** What a terminal knows of the others, beyond its links. */
export class Crowd {
  /** The server's count, first hand or from a neighbour. It outlives the server. */
  counted = 0;
  /** The server's latest introductions. */
  introduced: readonly TerminalId[] = [];
  readonly #heardAt = new Map<TerminalId, number>();

  /** At least this many terminals, this one included. */
  get size(): number {
    return Math.max(this.counted, this.#heardAt.size + 1);
  }

  /** Notes terminals that a walk of ours has passed, or that have called. */
  hear(ids: readonly TerminalId[], now: number): void {
    for (const id of ids) remember(this.#heardAt, id, now, MAX_HEARD);
  }

  forget(id: TerminalId): void {
    this.#heardAt.delete(id);
  }

  expire(now: number): void {
    for (const [id, at] of this.#heardAt) {
      if (now - at < HEARD_MS) return;
      this.#heardAt.delete(id);
    }
  }

  countWith(linked: Iterable<TerminalId>): number {
    return new Set([...linked, ...this.introduced, ...this.#heardAt.keys()]).size;
  }
}
