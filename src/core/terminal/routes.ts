import type { Address, TerminalId } from './packet.ts';

export interface Route {
  next: TerminalId;
  hops: number;
  expiresAt: number;
}

/** AODV's active route timeout as González-Cañete et al. 2012 ran it. */
export const ROUTE_LIFE_MS = 10_000;
const MAX_ROUTES = 1024;

/** The next hop towards each address heard from lately. */
export class Routes {
  readonly #routes = new Map<Address, Route>();
  readonly #links = new Set<TerminalId>();
  /** Expired routes are swept when the table doubles, so that it stays as small as its use. */
  #sweepAtSize = 64;

  get(address: Address, now: number): Route | undefined {
    if (this.#links.has(address)) return { next: address, hops: 1, expiresAt: Infinity };
    const route = this.#routes.get(address);
    return route && route.expiresAt > now ? route : undefined;
  }

  get rows(): { to: Address; next: TerminalId; hops: number; until: number }[] {
    return [...this.#routes].map(([to, { next, hops, expiresAt }]) => ({
      to,
      next,
      hops,
      until: expiresAt,
    }));
  }

  /** As `get`, and keeps the route alive. */
  use(address: Address, now: number): Route | undefined {
    const route = this.get(address, now);
    if (route) route.expiresAt = now + ROUTE_LIFE_MS;
    return route;
  }

  learn(address: Address, next: TerminalId, hops: number, now: number): void {
    const known = this.#routes.get(address);
    if (!known) {
      if (this.#routes.size >= this.#sweepAtSize) this.#sweep(now);
      this.#routes.set(address, { next, hops, expiresAt: now + ROUTE_LIFE_MS });
    } else if (known.expiresAt <= now || hops <= known.hops || next === known.next) {
      known.next = next;
      known.hops = hops;
      known.expiresAt = now + ROUTE_LIFE_MS;
    }
  }

  forget(address: Address): void {
    this.#routes.delete(address);
  }

  setClockBack(ms: number): void {
    for (const route of this.#routes.values()) route.expiresAt -= ms;
  }

  linkUp(neighbour: TerminalId): void {
    this.#links.add(neighbour);
  }

  linkDown(neighbour: TerminalId): void {
    this.#links.delete(neighbour);
    this.forgetVia(neighbour);
  }

  forgetVia(neighbour: TerminalId): void {
    for (const [address, route] of this.#routes) {
      if (route.next === neighbour) this.#routes.delete(address);
    }
  }

  #sweep(now: number): void {
    for (const [address, route] of this.#routes) {
      if (route.expiresAt <= now) this.#routes.delete(address);
    }
    for (const address of this.#routes.keys()) {
      if (this.#routes.size <= MAX_ROUTES / 2) break;
      this.#routes.delete(address);
    }
    this.#sweepAtSize = Math.max(64, 2 * this.#routes.size);
  }
}
