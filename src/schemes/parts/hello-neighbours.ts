import * as v from 'valibot';
import { BoundedMap } from '../../core/limits/bounded-map.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Node } from '../../core/terminal/scheme.ts';

export const helloMessage = v.object({ kind: v.literal('hello') });

/** More than one radio or one browser has. */
const MAX_NEIGHBOURS = 256;
/** AODV's allowed hello loss is two; the half allows for a hello that is late. */
const SILENT_INTERVALS = 2.5;

/** Who is one hop away: known from hellos on a radio, and from the links where there are any. */
export class HelloNeighbours {
  readonly #heardAt = new BoundedMap<TerminalId, number>(MAX_NEIGHBOURS);
  readonly #node: Node<{ kind: 'hello' }>;
  readonly #intervalMs: number;
  #cancelHello: () => void;

  constructor(node: Node<{ kind: 'hello' }>, intervalSeconds: number) {
    this.#node = node;
    this.#intervalMs = 1000 * intervalSeconds;
    // A random start keeps hellos from colliding.
    this.#cancelHello = node.after(node.random() * this.#intervalMs, () => this.#sayHello());
  }

  has(id: TerminalId): boolean {
    const at = this.#heardAt.get(id);
    return at !== undefined && this.#node.now - at < SILENT_INTERVALS * this.#intervalMs;
  }

  heard(id: TerminalId): void {
    if (!this.#node.transport.hasLinks) this.#heardAt.set(id, this.#node.now);
  }

  link(id: TerminalId, up: boolean): void {
    this.#cancelHello();
    if (up) this.#heardAt.set(id, Infinity);
    else this.#heardAt.delete(id);
  }

  #sayHello(): void {
    this.#node.transport.flood({ kind: 'hello' }, 1);
    this.#cancelHello = this.#node.after(this.#intervalMs, () => this.#sayHello());
  }
}
