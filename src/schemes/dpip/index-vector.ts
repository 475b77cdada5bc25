import { BoundedMap } from '../../core/limits/bounded-map.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import type { HelloNeighbours } from '../parts/hello-neighbours.ts';

/** Counts above this no longer tell documents apart in any useful way. */
const MAX_HOLDERS = 16;

/** DPIP's table: the neighbours expected to hold each document. The last is its `cachednode`. */
export class IndexVector {
  readonly #holders: BoundedMap<string, readonly TerminalId[]>;
  readonly #lastAsker: BoundedMap<string, TerminalId>;
  readonly #neighbours: HelloNeighbours;

  constructor(capacity: number, neighbours: HelloNeighbours) {
    this.#holders = new BoundedMap(capacity);
    this.#lastAsker = new BoundedMap(capacity);
    this.#neighbours = neighbours;
  }

  /** Those who have left the neighbourhood do not count. */
  holders(key: string): TerminalId[] {
    return this.#holders.get(key)?.filter((id) => this.#neighbours.has(id)) ?? [];
  }

  /** The `cachednode` alone, if it is still a holder. */
  latest(key: string): TerminalId[] {
    return this.holders(key).filter((id) => id === this.#lastAsker.get(key));
  }

  add(key: string, holder: TerminalId): void {
    this.#lastAsker.set(key, holder);
    const others = this.holders(key).filter((id) => id !== holder);
    this.#holders.set(key, [...others.slice(1 - MAX_HOLDERS), holder]);
  }

  remove(key: string, holder: TerminalId): void {
    const rest = this.holders(key).filter((id) => id !== holder);
    if (rest.length > 0) this.#holders.set(key, rest);
    else this.#holders.delete(key);
  }
}
