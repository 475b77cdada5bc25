export const ARP_BYTES = 28;
/** Requests for one address, after which its neighbour counts as gone. */
const MAX_REQUESTS = 3;

export interface ArpEvents<F> {
  ask(node: number, target: number): void;
  release(node: number, frame: F): void;
  /** A later frame has taken its place. */
  displaced(node: number, frame: F): void;
  unreachable(node: number, frame: F): void;
}

/**
 * Address resolution as ns-2 does it. One frame waits for each unknown neighbour, a request is
 * repeated only when another frame comes, and nothing that was learned is ever forgotten.
 */
export class Arp<F> {
  readonly #known: Set<number>[];
  readonly #waiting: Map<number, { frame: F; requests: number }>[];
  readonly #events: ArpEvents<F>;

  constructor(nodes: number, events: ArpEvents<F>) {
    this.#known = Array.from({ length: nodes }, () => new Set());
    this.#waiting = Array.from({ length: nodes }, () => new Map());
    this.#events = events;
  }

  resolve(node: number, to: number, frame: F): void {
    const events = this.#events;
    if (this.#known[node]?.has(to)) return events.release(node, frame);
    const earlier = this.#waiting[node]?.get(to);
    if (earlier?.requests === MAX_REQUESTS) {
      this.#waiting[node]?.delete(to);
      for (const each of [earlier.frame, frame]) events.unreachable(node, each);
      return;
    }
    if (earlier) events.displaced(node, earlier.frame);
    this.#waiting[node]?.set(to, { frame, requests: (earlier?.requests ?? 0) + 1 });
    events.ask(node, to);
  }

  /** Any request or reply gives its sender's address. */
  heard(node: number, sender: number): void {
    this.#known[node]?.add(sender);
    const waiting = this.#waiting[node]?.get(sender);
    if (!waiting) return;
    this.#waiting[node]?.delete(sender);
    this.#events.release(node, waiting.frame);
  }
}
