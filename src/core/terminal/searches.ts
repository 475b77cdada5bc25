import type { Found } from './boundary.ts';
import { remainingMs, type Copy } from '../document.ts';
import { WANTS, WANT, type Packet, type Query, type TerminalId, type Want } from './packet.ts';
import type { Search } from './scheme.ts';
import type { Turn } from './turn.ts';

/** Well above the fetches of one page; past it, a request fails at once. */
export const MAX_SEARCHES = 1024;

/** A search waits this long after the last word that its document is arriving. */
export const ARRIVING_MS = 600;

export class PendingSearch implements Search {
  readonly query: Query;
  readonly requests: number[] = [];
  done = false;
  promised = false;
  listener: ((packet: Packet) => void) | undefined;
  /** The neighbour that the present step's question left by, and its answer will come by. */
  askedThrough: TerminalId | undefined;
  /** For when a step that was promised an answer runs out of time. */
  onBrokenPromise: (() => void) | undefined;
  /** For the prefetch that began it. */
  onDone: ((isFound: boolean) => void) | undefined;
  #next: ((isRefused: boolean) => void) | undefined;
  #cancelWait: (() => void) | undefined;
  #cancelDeadline: () => void;
  /** Until when it does not fail, and until when it does not even ask elsewhere. */
  #heldUntil = -Infinity;
  #pausedUntil = -Infinity;
  readonly #turn: Turn;
  readonly #onEnd: () => void;

  constructor(turn: Turn, query: Query, timeoutMs: number, onEnd: () => void) {
    this.#turn = turn;
    this.query = query;
    this.#onEnd = onEnd;
    this.#cancelDeadline = turn.after(timeoutMs, () => this.fail());
  }

  get isAwaited(): boolean {
    return this.requests.length > 0;
  }

  wait(ms: number, next: (isRefused: boolean) => void): void {
    if (this.done) return;
    this.#cancelWait?.();
    this.#next = next;
    this.#cancelWait = this.#turn.after(ms, () => this.#moveOn(false));
  }

  /** A copy is arriving. While its link is moving, to ask again would only slow that link. */
  hold(isMoving: boolean): void {
    this.#heldUntil = this.#turn.now + ARRIVING_MS;
    if (isMoving) this.#pausedUntil = this.#heldUntil;
  }

  listen(listener: (packet: Packet) => void): void {
    this.listener = listener;
  }

  promise(): void {
    if (this.promised || this.done) return;
    this.promised = true;
    for (const request of this.requests) this.#turn.emit({ type: 'promise', request });
  }

  /** The terminal asked said no, or cannot be reached. */
  refused(): void {
    this.#moveOn(true);
  }

  /** A closed link and a failed send may both tell of one loss; it counts once. */
  cutOff(neighbour: TerminalId): void {
    if (this.askedThrough === neighbour) this.refused();
  }

  fail(): void {
    const leftMs = this.#heldUntil - this.#turn.now;
    if (leftMs <= 0 || this.done) return this.end(undefined);
    this.#cancelDeadline();
    this.#cancelDeadline = this.#turn.after(leftMs, () => this.fail());
  }

  end(found: Found | undefined): void {
    if (this.done) return;
    this.done = true;
    this.#next = undefined;
    this.#cancelWait?.();
    this.#cancelDeadline();
    this.#onEnd();
    for (const request of this.requests) this.#turn.emit({ type: 'respond', request, found });
    this.onDone?.(found !== undefined);
  }

  #moveOn(isRefused: boolean): void {
    const next = this.#next;
    const leftMs = isRefused ? 0 : this.#pausedUntil - this.#turn.now;
    if (next && leftMs > 0) return this.wait(leftMs, next);
    this.#cancelWait?.();
    this.#next = undefined;
    if (!isRefused && this.promised && this.askedThrough !== undefined) this.onBrokenPromise?.();
    this.askedThrough = undefined;
    if (next) next(isRefused);
    else this.fail();
  }
}

/** The searches under way: one for each document and want, however many requests wait on it. */
export class Searches {
  readonly #pending: Record<Want, Map<string, PendingSearch>> = {
    [WANT.freshCopy]: new Map(),
    [WANT.copyOrFetch]: new Map(),
    [WANT.anyCopy]: new Map(),
  };
  readonly #turn: Turn;
  readonly #timeoutMs: number;

  constructor(turn: Turn, timeoutMs: number) {
    this.#turn = turn;
    this.#timeoutMs = timeoutMs;
  }

  get(key: string, want: Want): PendingSearch | undefined {
    return this.#pending[want].get(key);
  }

  /** The search that sent this very query. */
  of(query: Query): PendingSearch | undefined {
    const search = this.get(query.key, query.want);
    return search?.query.id === query.id ? search : undefined;
  }

  hold(key: string, isMoving: boolean): void {
    for (const want of WANTS) this.get(key, want)?.hold(isMoving);
  }

  all(): PendingSearch[] {
    return WANTS.flatMap((want) => [...this.#pending[want].values()]);
  }

  open(query: Query): PendingSearch | undefined {
    const pending = this.#pending[query.want];
    if (pending.size >= MAX_SEARCHES) return undefined;
    const search = new PendingSearch(this.#turn, query, this.#timeoutMs, () =>
      pending.delete(query.key),
    );
    pending.set(query.key, search);
    return search;
  }

  /** The searches that a copy would satisfy. */
  satisfiedBy(copy: Copy): PendingSearch[] {
    const wants = remainingMs(copy) > 0 ? WANTS : [WANT.anyCopy];
    return wants.flatMap((want) => this.get(copy.key, want) ?? []);
  }
}
