import type { EventQueue } from '../queue.ts';
import type { Contact, ContactTrace } from '../types.ts';
import type { Topology } from './topology.ts';

/** Plays a contact trace. */
export class Contacts implements Topology {
  /** For each node, how many contacts are open with each neighbour, since they may overlap. */
  readonly #open: Map<number, number>[];
  readonly #starts: Contact[];
  readonly #ends: Contact[];
  readonly #clock: EventQueue;

  constructor({ nodes, contacts }: ContactTrace, clock: EventQueue) {
    this.#open = Array.from({ length: nodes }, () => new Map());
    this.#starts = contacts.toSorted((a, b) => b.start - a.start);
    this.#ends = contacts.toSorted((a, b) => b.end - a.end);
    this.#clock = clock;
  }

  neighbours(node: number, found: Int32Array): number {
    let count = 0;
    for (const other of this.#openAt(node).keys()) found[count++] = other;
    return count;
  }

  squaredDistance(a: number, b: number): number {
    return a === b || this.#openAt(a).has(b) ? 0 : Infinity;
  }

  position(): undefined {
    return undefined;
  }

  /** Changes are applied in order of time, so that looking more often alters nothing. */
  #openAt(node: number): Map<number, number> {
    const seconds = this.#clock.now / 1000;
    for (;;) {
      const start = this.#starts.at(-1)?.start ?? Infinity;
      const end = this.#ends.at(-1)?.end ?? Infinity;
      if (Math.min(start, end) > seconds) return this.#open[node] as Map<number, number>;
      const { a, b } = (start <= end ? this.#starts : this.#ends).pop() as Contact;
      this.#count(a, b, start <= end ? 1 : -1);
      this.#count(b, a, start <= end ? 1 : -1);
    }
  }

  #count(node: number, other: number, change: number): void {
    const open = this.#open[node] as Map<number, number>;
    const count = (open.get(other) ?? 0) + change;
    if (count > 0) open.set(other, count);
    else open.delete(other);
  }
}
