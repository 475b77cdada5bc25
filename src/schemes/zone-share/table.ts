import { BoundedMap } from '../../core/limits/bounded-map.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';

const MAX_ITEMS = 8192;
const MAX_ROOMS = 256;

export interface Item {
  neighbour: TerminalId;
  expiresAt: number;
}

/** The data item table of Arathi et al., §3, less `present`, which the cache index knows. */
export class ItemTable {
  readonly #items = new BoundedMap<string, Item>(MAX_ITEMS);
  readonly #freeBytes = new BoundedMap<TerminalId, number>(MAX_ROOMS);

  get rows(): { document: string; holder: TerminalId; until: number }[] {
    return [...this.#items].map(([document, item]) => ({
      document,
      holder: item.neighbour,
      until: item.expiresAt,
    }));
  }

  find(key: string, now: number): Item | undefined {
    const item = this.#items.get(key);
    return item && item.expiresAt > now ? item : undefined;
  }

  /** §4.2: the table takes only the more recent copy. */
  note(key: string, item: Item): void {
    const known = this.#items.get(key);
    if (known && known.expiresAt > item.expiresAt && known.neighbour !== item.neighbour) return;
    this.#items.set(key, item);
  }

  forget(key: string, neighbour: TerminalId): void {
    if (this.#items.get(key)?.neighbour === neighbour) this.#items.delete(key);
  }

  forgetAll(neighbour: TerminalId): void {
    this.#freeBytes.delete(neighbour);
    for (const [key] of this.#items) this.forget(key, neighbour);
  }

  noteRoom(neighbour: TerminalId, freeBytes: number): void {
    this.#freeBytes.set(neighbour, freeBytes);
  }

  /** The neighbour with room that was heard last. It is not offered again until it is heard again. */
  takeRoom(size: number): TerminalId | undefined {
    const [neighbour] = [...this.#freeBytes].findLast(([, free]) => free >= size) ?? [];
    if (neighbour !== undefined) this.#freeBytes.delete(neighbour);
    return neighbour;
  }
}
