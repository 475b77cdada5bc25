import type { TerminalId } from '../../../core/terminal/packet.ts';
import type { Node } from '../../../core/terminal/scheme.ts';

const MAX_NEIGHBOURS = 256;
/** Longer keeps more ways open; shorter sends fewer packets to terminals that have left. */
const LIFE_MS = 30_000;

/** Who has been heard lately. A radio tells of nobody's leaving, until a packet fails to arrive. */
export class Neighbours {
  readonly #heard = new Map<TerminalId, { at: number }>();
  readonly #node: Pick<Node, 'now'>;

  constructor(node: Pick<Node, 'now'>) {
    this.#node = node;
  }

  get count(): number {
    for (const [id, { at }] of this.#heard) {
      if (this.#node.now - at > LIFE_MS) this.#heard.delete(id);
    }
    return this.#heard.size;
  }

  heard(id: TerminalId): void {
    const { now } = this.#node;
    const known = this.#heard.get(id);
    if (known) known.at = now;
    else if (this.#heard.size < MAX_NEIGHBOURS || this.count < MAX_NEIGHBOURS) {
      this.#heard.set(id, { at: now });
    }
  }

  lost(id: TerminalId): void {
    this.#heard.delete(id);
  }

  /** Of some terminals, the one likeliest to be in range still. */
  surest(ids: Iterable<TerminalId>, except: readonly TerminalId[]): TerminalId | undefined {
    let surest: TerminalId | undefined;
    let latest = this.#node.now - LIFE_MS;
    for (const id of ids) {
      const at = this.#heard.get(id)?.at ?? -Infinity;
      if (at <= latest || except.includes(id)) continue;
      surest = id;
      latest = at;
    }
    return surest;
  }
}
