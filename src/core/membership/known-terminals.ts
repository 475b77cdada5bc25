import type { TerminalId } from '../terminal/packet.ts';
import { BoundedMap } from '../limits/bounded-map.ts';

const MAX_HEARD = 64;
const HEARD_MS = 120_000;
/** A server that has just come back counts too few, so a lower count is believed only slowly. */
const HALF_LIFE_MS = 600_000;
/** No larger crowd wants more links, and a false count then fades in good time. */
const MAX_COUNT = 4096;

/** What a terminal knows of the others, beyond its links. */
export class KnownTerminals {
  /** The server's latest introductions. */
  introduced: readonly TerminalId[] = [];
  #count = 0;
  #countedAt = 0;
  readonly #heardAt = new BoundedMap<TerminalId, number>(MAX_HEARD);

  /** The server's count, first hand or from a neighbour. It outlives the server. */
  get counted(): number {
    return Math.round(this.#count);
  }

  /** At least this many terminals, this one included. */
  get size(): number {
    return Math.max(this.counted, this.#heardAt.size + 1);
  }

  count(size: number, now: number): void {
    const faded = this.#count / 2 ** ((now - this.#countedAt) / HALF_LIFE_MS);
    this.#count = Math.min(MAX_COUNT, Math.max(size, faded));
    this.#countedAt = now;
  }

  /** Notes terminals that a walk of ours has passed, or that have called. */
  hear(ids: readonly TerminalId[], now: number): void {
    for (const id of ids) this.#heardAt.set(id, now);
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
