import type { Listed } from '../../../../core/catalogue/site-index.ts';
import { BackOff } from '../../../../core/limits/back-off.ts';
import { WANT, type TerminalId } from '../../../../core/terminal/packet.ts';
import type { Search } from '../../../../core/terminal/scheme.ts';
import type { Uses } from '../../defaults.ts';
import type { PrefetchBudget } from '../../prefetch-budget.ts';
import { patienceMs } from '../gets.ts';
import type { LinkMessage, LinkNode } from '../messages.ts';
import type { Summaries } from '../summaries.ts';
import { candidates, type Candidate } from './choice.ts';
import { UrgentDocuments } from './urgent.ts';
import { AFTER_REQUEST_MS, type Foreground } from './foreground.ts';
import { Pace } from './pace.ts';

/** The share of the hourly cap that is left for essential documents, and for rare ones far away. */
const RESERVE = 1 / 4;
/**
 * The share of the store that is left free. Stores that are full of their neighbours' documents evict
 * the large and rare ones, which the origin must then send again, or which an outage loses.
 */
const HEADROOM = { withUplink: 1 / 2, without: 1 / 4 };
/** A neighbour that refuses, or is silent, is left alone for this long, and longer each time. */
const FIRST_REST_MS = 500;
const LONGEST_REST_MS = 60_000;
/** With nothing to fetch, the tables are looked through again after this long, and longer each time. */
const FIRST_IDLE_MS = 1000;
const LONGEST_IDLE_MS = 16_000;
/** A large essential document must not hold up the rest for the whole of a visit. */
const LONGEST_GAP_MS = 60_000;

export interface FillContext {
  node: LinkNode;
  summaries: Summaries;
  budget: PrefetchBudget;
  foreground: Foreground;
  uses: Uses;
}

interface Attempt {
  holder: TerminalId;
  /** The holder has said that the document is on its way. */
  onComing(): void;
  onLate(): void;
}

/** Fills the store from neighbours, one document at a time, at the pace that the network can spare. */
export class Filler {
  readonly #context: FillContext;
  readonly #urgent: UrgentDocuments;
  readonly #pace: Pace;
  readonly #rests = new BackOff(FIRST_REST_MS, LONGEST_REST_MS);
  #queue: Candidate[] = [];
  /** Set while `prefetch` is opening the search for it. */
  #starting: Attempt | undefined;
  /** While a document is on its way, and in the gap after it. */
  #isPaced = false;
  #idleMs = FIRST_IDLE_MS;
  #cancelWait: (() => void) | undefined;

  constructor(context: FillContext) {
    this.#context = context;
    this.#pace = new Pace(context.node.hopMs);
    this.#urgent = new UrgentDocuments(context, () => this.reconsider());
  }

  link(neighbour: TerminalId, up: boolean): void {
    this.#rests.succeeded(neighbour);
    this.#queue = [];
    if (up) this.#startAfresh();
  }

  catalogueChanged(): void {
    this.#queue = [];
    this.#startAfresh();
    this.reconsider();
  }

  /** There may be something new to fetch. */
  reconsider(): void {
    const { node, budget } = this.#context;
    // On mobile data, what comes from a peer costs as much as what comes from the origin.
    if (budget.hourlyBytes === 0 || node.isMetered) return;
    if (!this.#cancelWait && !this.#isPaced) this.#wait(0);
    this.#urgent.rushSoon();
  }

  /** Runs the search if it is one of its own. `guide` takes over if a person comes to wait for it. */
  take(search: Search<LinkMessage>, guide: () => void): boolean {
    if (!this.#starting) return false;
    const { node } = this.#context;
    const { holder, onComing, onLate } = this.#starting;
    const { query } = search;
    let isComing = false;
    this.#starting = undefined;
    search.listen(() => {
      isComing = true;
      onComing();
    });
    const wait = (): void =>
      search.wait(patienceMs(node, query.key, 1), (isRefused) => {
        if (search.isAwaited) return guide();
        if (isRefused) return search.fail();
        // Only now, or the holder would get strikes for a busy network. The budget counts promises.
        if (isComing) search.promise();
        onLate();
        wait();
      });
    wait();
    node.transport.sendAlong([holder], { kind: 'get', query, isFill: true });
    return true;
  }

  #startAfresh(): void {
    this.#urgent.startAfresh();
    this.#idleMs = FIRST_IDLE_MS;
    if (this.#isPaced) return;
    this.#cancelWait?.();
    this.#cancelWait = undefined;
  }

  #wait(ms: number): void {
    this.#cancelWait?.();
    this.#cancelWait = this.#context.node.after(ms, () => {
      this.#cancelWait = undefined;
      this.#isPaced = false;
      this.#step();
    });
  }

  #step(): void {
    const { node, summaries, foreground } = this.#context;
    if (node.isMetered || summaries.neighbours.length === 0) return;
    this.#urgent.rush();
    if (this.#urgent.isRushing) return;
    if (foreground.isBusy) return this.#wait(AFTER_REQUEST_MS / 2);
    const [urgent] = this.#urgent.wanted();
    const candidate = urgent ? undefined : this.#next();
    const document = urgent ?? candidate?.document;
    if (document) return this.#fetch(document, candidate?.holder);
    this.#wait(this.#idleMs);
    this.#idleMs = Math.min(2 * this.#idleMs, LONGEST_IDLE_MS);
  }

  #next(): Candidate | undefined {
    const { node, summaries, budget, uses } = this.#context;
    // It evicts nothing, or full stores would pass documents to and fro up to the hourly cap.
    const headroom = node.hasUplink ? HEADROOM.withUplink : HEADROOM.without;
    const spareBytes = Math.min(
      node.cache.freeBytes - headroom * node.cache.budgetBytes,
      budget.leftBytes - RESERVE * budget.hourlyBytes,
    );
    if (!uses('fill') || !uses('prefetch') || spareBytes <= 0) return undefined;
    const isRested = (holder: TerminalId): boolean => this.#rests.mayTry(holder, node.now);
    const pop = (): Candidate | undefined => {
      for (let each = this.#queue.pop(); each; each = this.#queue.pop()) {
        const { document, holder } = each;
        if (node.cache.entries.has(document.key) || !isRested(holder)) continue;
        if (document.size <= spareBytes && budget.isDue(document)) return each;
      }
      return undefined;
    };
    const queued = pop();
    if (queued) return queued;
    this.#queue = candidates(node, summaries, summaries.neighbours.filter(isRested), spareBytes);
    return pop();
  }

  /** With no `holder` it is an urgent document, and is searched for like any other. */
  #fetch(document: Listed, holder: TerminalId | undefined): void {
    const { node, summaries, budget } = this.#context;
    const askedAt = node.now;
    let isOver = false;
    let isTimed = false;
    // A larger document is announced first, so its own length never counts as a queue.
    const time = (): void => {
      if (!isTimed) this.#pace.noteTrip(node.now - askedAt);
      isTimed = true;
    };
    const end = (isFound: boolean): void => {
      if (isOver) return;
      isOver = true;
      if (holder === undefined) this.#urgent.ended(document);
      else if (isFound) this.#rests.succeeded(holder);
      else this.#rests.failed(holder, node.now);
      if (holder !== undefined) time();
      const gapMs = this.#pace.gapMs(isFound ? document.size : 0, summaries.crowd);
      this.#wait(Math.max(0, Math.min(gapMs, LONGEST_GAP_MS) - Math.abs(node.now - askedAt)));
    };
    this.#isPaced = true;
    this.#idleMs = FIRST_IDLE_MS;
    if (holder !== undefined) this.#starting = { holder, onComing: time, onLate: () => end(false) };
    budget.prefetch(document, WANT.anyCopy, end);
    this.#starting = undefined;
  }
}
