import { expiresAt, type Entry } from '../../core/document.ts';
import type { Node } from '../../core/terminal/scheme.ts';
import type { ClusterMessage } from './messages.ts';

/** Calls `onExpiry` when a stored document's TTL runs out. */
export class ExpiryWatch {
  readonly #cancels = new Map<string, () => void>();
  readonly #node: Node<ClusterMessage>;
  readonly #onExpiry: (key: string) => void;

  constructor(node: Node<ClusterMessage>, onExpiry: (key: string) => void) {
    this.#node = node;
    this.#onExpiry = onExpiry;
    for (const entry of node.cache.entries.values()) this.watch(entry);
  }

  watch(entry: Entry): void {
    const node = this.#node;
    const { key } = entry;
    this.forget(key);
    if (!node.cache.fresh(key)) return;
    // At least a millisecond, so that rounding cannot leave it fresh and due for ever.
    const cancel = node.after(Math.max(1, expiresAt(entry) - node.now), () => {
      this.#cancels.delete(key);
      const renewed = node.cache.fresh(key);
      if (renewed) this.watch(renewed);
      else this.#onExpiry(key);
    });
    this.#cancels.set(key, cancel);
  }

  forget(key: string): void {
    this.#cancels.get(key)?.();
    this.#cancels.delete(key);
  }
}
