import type { Address, Packet, Query } from '../../../core/terminal/packet.ts';
import type { RouteFound } from '../../../core/terminal/scheme.ts';

const MAX_WAITING = 64;
const MAX_WAIT_MS = 30_000;

/** A packet, or a scheme that asked for a discovery. */
export interface Waiter {
  target: Address;
  since: number;
  packet?: Packet;
  query?: Query | undefined;
  done?(found: RouteFound | undefined): void;
}

/** What waits at one node for routes. Whatever is dropped from it is told that there is none. */
export class Backlog {
  #waiters: Waiter[] = [];

  get isEmpty(): boolean {
    return this.#waiters.length === 0;
  }

  get targets(): Set<Address> {
    return new Set(this.#waiters.map(({ target }) => target));
  }

  add(waiter: Waiter): void {
    if (this.#waiters.push(waiter) > MAX_WAITING) this.#waiters.shift()?.done?.(undefined);
  }

  /** The query that a request for this target carries. */
  latestQuery(target: Address): Query | undefined {
    return this.#waiters.findLast((each) => each.target === target && each.query)?.query;
  }

  take(isTaken: (waiter: Waiter) => boolean): Waiter[] {
    const taken = this.#waiters.filter(isTaken);
    if (taken.length > 0) this.#waiters = this.#waiters.filter((each) => !taken.includes(each));
    return taken;
  }

  drop(isDropped: (waiter: Waiter) => boolean): void {
    for (const { done } of this.take(isDropped)) done?.(undefined);
  }

  dropOld(now: number): void {
    this.drop(({ since }) => now - since > MAX_WAIT_MS);
  }
}
