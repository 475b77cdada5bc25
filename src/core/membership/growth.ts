import type { TerminalId } from '../terminal/packet.ts';
import type { Calls } from './calls.ts';
import type { Purpose } from './messages.ts';
import type { Roles } from './roles.ts';
import type { Link, View } from './view.ts';
import type { Walks } from './walks.ts';

/** A call that takes longer goes on, but is no longer counted on. */
const SLOW_CALL_MS = 3000;
/** Waits double from the first to the longest. A `find` also shows that the server still answers. */
const FIRST_WAIT_MS = 500;
const LONGEST_FIND_MS = { short: 8000, content: 30_000 };
const LONGEST_SEEK_MS = 60_000;
const WALKS_AT_ONCE = 4;
/** Walks that still find nobody at this wait suggest an island too small to give enough spares. */
const FRUITLESS_MS = 8000;
const MERGE_TRIES = 3;
/** No terminal can see a split, so each calls a stranger now and then: this is the mean wait. */
const MERGE_MS = 600_000;

/** Makes the links that a terminal lacks: from its spares, then the server's introductions, then walks. */
export class Growth {
  hasServer = false;
  #candidates: TerminalId[] = [];
  #findAt = Infinity;
  #findMs = FIRST_WAIT_MS;
  #seekAt = 0;
  #seekMs = FIRST_WAIT_MS;
  /** Walks that are out. An answer that nobody waits for starts no call. */
  #awaited = 0;
  #awaitsBridge = false;
  #mergeTries = 0;
  #mergeAt = Infinity;
  #lacking = { neighbours: 0, links: 0 };
  readonly #view: View;
  readonly #calls: Calls;
  readonly #roles: Roles;
  readonly #walks: Walks;

  constructor(view: View, calls: Calls, roles: Roles, walks: Walks) {
    this.#view = view;
    this.#calls = calls;
    this.#roles = roles;
    this.#walks = walks;
  }

  onIntroduced(ids: readonly TerminalId[]): void {
    const view = this.#view;
    // While the server was away, the mesh may have split into islands that are each content.
    if (!this.hasServer || view.now >= this.#mergeAt) {
      this.#mergeTries = view.all('neighbour').length > 0 ? MERGE_TRIES : 0;
      this.#mergeAt = view.now + MERGE_MS * (0.5 + view.config.random());
    }
    this.hasServer = true;
    this.#candidates = [...ids];
    this.#findLater();
  }

  onServerLost(): void {
    this.hasServer = false;
    this.#candidates = [];
    this.#findAt = Infinity;
    this.#findMs = FIRST_WAIT_MS;
  }

  onUp(link: Link): void {
    if (link.isBridge) this.#mergeTries = 0;
    this.#seekSoon();
  }

  onLost(link: Link): void {
    this.#seekSoon();
    if (link.state !== 'neighbour') return;
    this.#findMs = FIRST_WAIT_MS;
    if (this.hasServer) this.#findLater();
  }

  /** Looks for a neighbour beyond the link that `via` has just made to `to`. */
  seekBeyond(via: TerminalId, to: TerminalId): void {
    this.#awaitsBridge = true;
    this.#walks.start('urgent', via, to);
  }

  /** `route` ends in a terminal that has room. */
  onFound(route: readonly TerminalId[], purpose: Purpose): void {
    const id = route.at(-1) as TerminalId;
    if (!this.#view.mayCall(id) || !this.#calls.mayPlace) return;
    if (purpose === 'urgent' && this.#awaitsBridge) {
      this.#awaitsBridge = false;
      return this.#calls.place(id, purpose, route, true);
    }
    const { neighbours, links } = this.#lacking;
    if (this.#awaited === 0 || neighbours + links === 0) return;
    this.#awaited--;
    this.#calls.place(id, neighbours > 0 ? 'neighbour' : 'spare', route);
  }

  /** Runs after every input. */
  update(): void {
    const view = this.#view;
    if (view.isDue(this.#findAt)) {
      view.emit({ type: 'find' });
      this.#findAt = Infinity;
    }
    this.#merge();
    const recentCalls = (): Link[] =>
      view.all('calling').filter(({ since }) => !view.isDue(since + SLOW_CALL_MS));
    let neighbours = this.#roles.fill(
      recentCalls().filter(({ purpose }) => purpose !== 'spare').length,
    );
    const isUrgent = this.#calls.wasRefused && view.all('neighbour').length <= 1;
    while (neighbours > 0 && this.#calls.mayPlace && this.#candidates.length > 0) {
      const id = this.#candidates.shift() as TerminalId;
      if (!view.mayCall(id)) continue;
      this.#calls.place(id, isUrgent ? 'urgent' : 'neighbour');
      neighbours--;
    }
    const open = view.all('neighbour').length + view.all('spare').length;
    this.#lacking = {
      neighbours,
      links: Math.max(0, view.linksWanted - open - recentCalls().length),
    };
    if (open > 0) this.#seek();
  }

  /** Spares come only from walks: a spare to another island would leave the two apart. */
  #seek(): void {
    const view = this.#view;
    const { neighbours, links } = this.#lacking;
    if (neighbours + links === 0 || !view.isDue(this.#seekAt)) return;
    this.#awaited = Math.min(WALKS_AT_ONCE, Math.max(neighbours, links));
    for (let walk = 0; walk < this.#awaited; walk++) {
      this.#walks.start(neighbours > 0 ? 'neighbour' : 'spare');
    }
    if (this.#seekMs === FRUITLESS_MS && neighbours === 0) this.#mergeAt = view.now;
    view.isDue((this.#seekAt = view.now + this.#seekMs));
    this.#seekMs = Math.min(LONGEST_SEEK_MS, 2 * this.#seekMs);
  }

  /** Calls one stranger, from the end of the server's list, where nearness plays no part. */
  #merge(): void {
    const view = this.#view;
    if (this.#mergeTries === 0 || view.all('calling').some(({ isBridge }) => isBridge)) return;
    const id = this.#candidates.findLast((each) => view.mayCall(each));
    this.#mergeTries = id === undefined ? 0 : this.#mergeTries - 1;
    if (id !== undefined) this.#calls.place(id, 'urgent', [], true);
  }

  #seekSoon(): void {
    this.#seekMs = FIRST_WAIT_MS;
    const soon = this.#view.now + FIRST_WAIT_MS;
    if (this.#seekAt <= this.#view.now || this.#seekAt > soon) this.#seekAt = soon;
  }

  #findLater(): void {
    const view = this.#view;
    const isShort = view.all('neighbour').length < view.config.links;
    const waitMs = Math.min(this.#findMs, LONGEST_FIND_MS[isShort ? 'short' : 'content']);
    this.#findMs = 2 * waitMs;
    this.#findAt = view.now + waitMs;
  }
}
