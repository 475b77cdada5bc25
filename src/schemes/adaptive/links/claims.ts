import { senderOf, type Packet, type Query } from '../../../core/terminal/packet.ts';
import type { LinkNode } from './messages.ts';

/** The rank of a terminal that is asking the origin. It waits for nobody. */
export const FETCHING = 0;
/** The rank of a terminal with no uplink. Nobody waits for it. */
export const LAST = 2 ** 31;

const MAX_CLAIMS = 1024;
/** For one document, through one neighbour. */
const MAX_WAITING = 64;

interface Claim {
  rank: number;
  waiting: { packet: Packet; query: Query }[];
  cancel(): void;
}

/**
 * The documents that this terminal is about to have, and the requests that wait for them. A terminal
 * waits only for a lower rank, and then takes that rank, so no ring of terminals waits for itself.
 */
export class Claims {
  readonly #node: LinkNode;
  readonly #claims = new Map<string, Claim>();

  constructor(node: LinkNode) {
    this.#node = node;
  }

  rankOf(key: string): number | undefined {
    return this.#claims.get(key)?.rank;
  }

  claim(key: string, rank: number): void {
    const known = this.#claims.get(key);
    if (known) known.rank = rank;
    if (known || this.#claims.size >= MAX_CLAIMS) return;
    const cancel = this.#node.after(this.#node.timeoutMs / 2, () => this.release(key));
    this.#claims.set(key, { rank, waiting: [], cancel });
  }

  /** False if the request cannot wait here. */
  hold(packet: Packet, query: Query): boolean {
    const waiting = this.#claims.get(query.key)?.waiting;
    const alike = waiting?.filter((each) => senderOf(each.packet) === senderOf(packet)) ?? [];
    if (!waiting || alike.length >= MAX_WAITING) return false;
    waiting.push({ packet, query });
    return true;
  }

  /** Answers those who wait, with the document if it is here. */
  release(key: string): void {
    const claim = this.#claims.get(key);
    if (!claim) return;
    this.#claims.delete(key);
    claim.cancel();
    for (const { packet, query } of claim.waiting) this.#node.answer(packet, query);
  }

  releaseAll(): void {
    for (const key of this.#claims.keys()) this.release(key);
  }
}
