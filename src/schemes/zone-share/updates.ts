import * as v from 'valibot';
import { expiresAt } from '../../core/document.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Node } from '../../core/terminal/scheme.ts';
import { amount, count, key } from '../../core/terminal/wire.ts';
import type { MessageOf } from '../define.ts';

const MAX_KEYS = 128;

export const zoneMessages = [
  v.object({
    kind: v.literal('update'),
    /** With no time left, the sender no longer holds it. */
    items: v.pipe(v.array(v.object({ key, remainingMs: amount })), v.maxLength(MAX_KEYS)),
    freeBytes: count,
  }),
  // Carries a copy for which the sender has no room.
  v.object({ kind: v.literal('overflow') }),
] as const;

export type ZoneMessage = MessageOf<typeof zoneMessages>;

/** Tells the zone what this cache holds. The changes that one arrival causes go out together. */
export class Updates {
  readonly #node: Node<ZoneMessage>;
  readonly #changed = new Set<string>();

  constructor(node: Node<ZoneMessage>) {
    this.#node = node;
  }

  changed(key: string): void {
    if (this.#changed.size === 0) {
      this.#node.after(0, () => {
        this.#send([...this.#changed]);
        this.#changed.clear();
      });
    }
    this.#changed.add(key);
  }

  /** To one neighbour, or else to all. */
  sendAll(to?: TerminalId): void {
    this.#send([...this.#node.cache.entries.keys()], to);
  }

  #send(keys: readonly string[], to?: TerminalId): void {
    const node = this.#node;
    for (let start = 0; start === 0 || start < keys.length; start += MAX_KEYS) {
      const items = keys.slice(start, start + MAX_KEYS).map((key) => {
        const entry = node.cache.fresh(key);
        const remainingMs = entry ? expiresAt(entry) - node.now : 0;
        return { key, remainingMs: Math.min(remainingMs, Number.MAX_SAFE_INTEGER) };
      });
      const freeBytes = Math.min(Math.floor(node.cache.freeBytes), Number.MAX_SAFE_INTEGER);
      if (to === undefined) node.transport.flood({ kind: 'update', items, freeBytes }, 1);
      else node.transport.sendAlong([to], { kind: 'update', items, freeBytes });
    }
  }
}
