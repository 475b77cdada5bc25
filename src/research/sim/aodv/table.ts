import type { Address, TerminalId } from '../../../core/terminal/packet.ts';
import { Ring } from './ring.ts';

/** Routes lapse, and unanswered requests are repeated, only on this beat, which all nodes share. */
const BEAT_MS = 500;

export const nextBeat = (time: number): number => (Math.floor(time / BEAT_MS) + 1) * BEAT_MS;

/** What a node knows of one destination. It outlives the route, for its sequence number. */
export class Route {
  readonly target: Address;
  state: 'up' | 'repairing' | 'down' = 'down';
  next: TerminalId = '';
  /** `Infinity` while it is down. */
  hops = Infinity;
  /** How long it was when it last went down. */
  lastHops = Infinity;
  sequence = 0;
  expiresAt = 0;
  /** The neighbours that send through this node, and must hear if the route breaks. */
  precursors: Set<TerminalId> | undefined;
  readonly ring = new Ring();

  constructor(target: Address) {
    this.target = target;
  }

  /** Takes an offer that is newer, or as new and shorter. */
  offer(sequence: number, hops: number, next: TerminalId): boolean {
    if (sequence < this.sequence || (sequence === this.sequence && hops >= this.hops)) return false;
    this.state = 'up';
    this.sequence = sequence;
    this.hops = hops;
    this.next = next;
    return true;
  }

  down(sequence = this.sequence + 1): void {
    this.state = 'down';
    this.sequence = sequence;
    this.lastHops = this.hops;
    this.hops = Infinity;
    this.next = '';
    this.expiresAt = 0;
  }

  addPrecursor(neighbour: TerminalId): void {
    (this.precursors ??= new Set()).add(neighbour);
  }
}

/** One node's routes. Each is checked for expiry as it is read, which spares a timer. */
export class RouteTable {
  readonly #routes = new Map<Address, Route>();

  get(target: Address, now: number): Route {
    let route = this.#routes.get(target);
    if (!route) this.#routes.set(target, (route = new Route(target)));
    if (route.state === 'up' && route.expiresAt < now && nextBeat(route.expiresAt) <= now)
      route.down();
    return route;
  }

  all(now: number): Route[] {
    return [...this.#routes.keys()].map((target) => this.get(target, now));
  }
}
