import type { TerminalId } from '../../../core/terminal/packet.ts';
import type { Node } from '../../../core/terminal/scheme.ts';
import { MAX_HELD } from './messages.ts';

const MAX_PEERS = 96;

export interface Peer {
  readonly id: TerminalId;
  held: readonly string[];
  hops: number;
  heardAt: number;
}

const NOBODY: readonly Peer[] = [];

/** Who holds what, as their notices last said. */
export class Census {
  /** The peer heard from longest ago comes first. */
  readonly #peers = new Map<TerminalId, Peer>();
  readonly #holders = new Map<string, Peer[]>();
  readonly #node: Pick<Node, 'now'>;

  constructor(node: Pick<Node, 'now'>) {
    this.#node = node;
  }

  get rows(): { holder: TerminalId; hops: number; documents: number }[] {
    return [...this.#peers.values()].map(({ id, hops, held }) => ({
      holder: id,
      hops,
      documents: held.length,
    }));
  }

  holders(key: string): readonly Peer[] {
    return this.#holders.get(key) ?? NOBODY;
  }

  record(id: TerminalId, held: readonly string[], hops: number): void {
    const peer = this.#peers.get(id) ?? { id, held: [], hops, heardAt: 0 };
    peer.hops = hops;
    peer.heardAt = this.#node.now;
    this.#replace(peer, held);
    this.#peers.delete(id);
    this.#peers.set(id, peer);
    if (this.#peers.size <= MAX_PEERS) return;
    const oldest = this.#peers.values().next().value as Peer;
    this.#replace(oldest, []);
    this.#peers.delete(oldest.id);
  }

  /** A terminal has just sent the document. */
  add(id: TerminalId, key: string, hops: number): void {
    const held = this.#peers.get(id)?.held ?? [];
    this.record(id, held.includes(key) ? held : [...held.slice(1 - MAX_HELD), key], hops);
  }

  /** Notices list documents in the order they were stored, so one pass finds what has changed. */
  #replace(peer: Peer, held: readonly string[]): void {
    let kept = 0;
    for (const key of peer.held) {
      if (key === held[kept]) kept++;
      else this.#remove(peer, key);
    }
    for (const key of held.slice(kept)) {
      const holders = this.#holders.get(key);
      if (holders) holders.push(peer);
      else this.#holders.set(key, [peer]);
    }
    peer.held = held;
  }

  #remove(peer: Peer, key: string): void {
    const holders = this.#holders.get(key) ?? [];
    if (holders.length > 1) holders.splice(holders.indexOf(peer), 1);
    else this.#holders.delete(key);
  }
}
