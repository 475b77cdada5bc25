import type { Copy } from '../document.ts';
import type { TerminalId } from './packet.ts';
import { Shares } from '../limits/shares.ts';
import type { Turn } from './turn.ts';

type Waiter = (copy: Copy | undefined) => void;

/** Strangers can ask a gateway for anything on the site, so what waits on its uplink is bounded. */
const MAX_FETCHES = 1024;
const MAX_WAITERS = 256;
export const FETCHES_A_NEIGHBOUR = 128;

/** A gateway's fetches from the origin: one for each document, however many ask. */
export class OriginFetches {
  readonly #fetches = new Map<
    string,
    { waiters: Waiter[]; cancel: () => void; isBackground: boolean }
  >();
  readonly #watchers = new Map<string, Waiter[]>();
  readonly #shares = new Shares(FETCHES_A_NEIGHBOUR);
  readonly #turn: Turn;
  readonly #timeoutMs: number;

  constructor(turn: Turn, timeoutMs: number) {
    this.#turn = turn;
    this.#timeoutMs = timeoutMs;
  }

  /** `neighbour` is the one that the request came by, unless it is this terminal's own. */
  fetch(
    key: string,
    done: Waiter,
    neighbour?: TerminalId,
    { isAsGateway = true, isBackground = false } = {},
  ): void {
    if (!this.#shares.take(neighbour)) return done(undefined);
    const waiter: Waiter = (copy) => {
      this.#shares.give(neighbour);
      done(copy);
    };
    const known = this.#fetches.get(key);
    if (known ? known.waiters.length >= MAX_WAITERS : this.#fetches.size >= MAX_FETCHES) {
      waiter(undefined);
    } else if (known) {
      known.waiters.push(waiter);
      if (known.isBackground && !isBackground) this.#turn.emit({ type: 'hurry', key });
    } else {
      const cancel = this.#turn.after(this.#timeoutMs, () => this.#release(key, undefined));
      this.#fetches.set(key, { waiters: [waiter], cancel, isBackground });
      this.#turn.emit({ type: 'fetch', key, isAsGateway, ...(isBackground && { isBackground }) });
    }
  }

  /** Waits for the end of a fetch under way, with no time limit. False if there is none. */
  watch(key: string, done: Waiter): boolean {
    if (!this.#fetches.has(key)) return false;
    this.#watchers.set(key, [...(this.#watchers.get(key) ?? []), done]);
    return true;
  }

  settle(key: string, copy: Copy | undefined): void {
    const watchers = this.#watchers.get(key) ?? [];
    this.#watchers.delete(key);
    for (const watcher of watchers) watcher(copy);
    this.#release(key, copy);
  }

  #release(key: string, copy: Copy | undefined): void {
    const fetch = this.#fetches.get(key);
    if (!fetch) return;
    this.#fetches.delete(key);
    fetch.cancel();
    for (const waiter of fetch.waiters) waiter(copy);
  }
}
