import type { TerminalId } from '../../../core/terminal/packet.ts';
import type { Node } from '../../../core/terminal/scheme.ts';
import { MAX_HELD } from './messages.ts';

const MAX_HOLDERS = 96;

export interface Holder {
  readonly id: TerminalId;
  held: readonly string[];
  hops: number;
  heardAt: number;
}

const NOBODY: readonly Holder[] = [];

/** Who holds what, as their notices last said. */
export class Census {
  /** The holder heard from longest ago comes first. */
  readonly #heard = new Map<TerminalId, Holder>();
  readonly #holders = new Map<string, Holder[]>();
  readonly #node: Pick<Node, 'now'>;

  constructor(node: Pick<Node, 'now'>) {
    this.#node = node;
  }

  get rows(): { holder: TerminalId; hops: number; documents: number }[] {
    return [...this.#heard.values()].map(({ id, hops, held }) => ({
      holder: id,
      hops,
      documents: held.length,
    }));
  }

  holders(key: string): readonly Holder[] {
    return this.#holders.get(key) ?? NOBODY;
  }

  record(id: TerminalId, held: readonly string[], hops: number): void {
    const holder = this.#heard.get(id) ?? { id, held: [], hops, heardAt: 0 };
    holder.hops = hops;
    holder.heardAt = this.#node.now;
    this.#replace(holder, held);
    this.#heard.delete(id);
    this.#heard.set(id, holder);
    if (this.#heard.size <= MAX_HOLDERS) return;
    const oldest = this.#heard.values().next().value as Holder;
    this.#replace(oldest, []);
    this.#heard.delete(oldest.id);
  }

  /** A terminal has just sent the document. */
  add(id: TerminalId, key: string, hops: number): void {
    const held = this.#heard.get(id)?.held ?? [];
    this.record(id, held.includes(key) ? held : [...held.slice(1 - MAX_HELD), key], hops);
  }

  /** Notices list documents in the order they were stored, so one pass finds what has changed. */
  #replace(holder: Holder, held: readonly string[]): void {
    let kept = 0;
    for (const key of holder.held) {
      if (key === held[kept]) kept++;
      else this.#remove(holder, key);
    }
    for (const key of held.slice(kept)) {
      const holders = this.#holders.get(key);
      if (holders) holders.push(holder);
      else this.#holders.set(key, [holder]);
    }
    holder.held = held;
  }

  #remove(holder: Holder, key: string): void {
    const holders = this.#holders.get(key) ?? [];
    if (holders.length > 1) holders.splice(holders.indexOf(holder), 1);
    else this.#holders.delete(key);
  }
}
