import type { Entry } from '../document.ts';
import type { TerminalId } from '../terminal/packet.ts';
import { highestOf, verdictOn, type Release, type Verdict } from './release.ts';
import { Uplink, type PollMs } from './uplink.ts';

/** Requests to one neighbour for one number. */
export const MAX_TRIES = 2;

export type CatalogueInput =
  /** The store holds a release from `takeRelease`. `copies` are those that a catalogue governs. */
  | { type: 'release'; release: Release; copies: Iterable<Entry> }
  /** A catalogue has been verified. It is passed on at once, so that no disk delays the next hop. */
  | { type: 'verified'; number: number }
  | { type: 'link'; neighbour: TerminalId; up: boolean }
  | { type: 'announced'; neighbour: TerminalId; number: number }
  /** An `ask` is bringing too little, so the next neighbour is asked as well. */
  | { type: 'slow'; neighbour: TerminalId }
  /** The end of an `ask`, after `verified` if it brought a catalogue. */
  | { type: 'answered'; neighbour: TerminalId; isWorthRetrying: boolean }
  /** Signalling says that the origin has this number. */
  | { type: 'hint'; number: number }
  | { type: 'signaling'; up: boolean }
  /** The outcome of a request to the origin. */
  | { type: 'uplink'; up: boolean }
  /** The network may have changed. This also starts the regular checks. */
  | { type: 'check' }
  | { type: 'wake' };

export type CatalogueEffect =
  | Verdict
  /** The release has another number than the last, and all of its verdicts have been given. */
  | { type: 'newer' }
  | { type: 'announce'; neighbour: TerminalId; number: number }
  | { type: 'ask'; neighbour: TerminalId; number: number }
  /** That `ask` can bring nothing new. It still ends with `answered`. */
  | { type: 'cancel'; neighbour: TerminalId }
  /** Fetch the origin's catalogue, and answer with `uplink`. */
  | { type: 'ask-origin' }
  /** `hasUplink` has changed. */
  | { type: 'uplink'; up: boolean };

interface Neighbour {
  /** The number that it last announced. */
  has: number;
  triesLeft: number;
  /** The number that it is being asked for. */
  asked?: number | undefined;
}

/**
 * Keeps a peer on the newest catalogue, as a synchronous state machine. Neighbours announce their
 * numbers, and a peer that is behind asks them in turn. The origin is asked regularly, and on a hint.
 */
export class CatalogueMachine {
  readonly #uplink: Uplink;
  /** The one asked longest ago comes first. */
  readonly #neighbours = new Map<TerminalId, Neighbour>();
  /** The highest numbers verified, and applied to the copies. */
  #number = 0;
  #applied = 0;
  /** Neighbours are not asked for what the origin has withdrawn. */
  #highest = 0;
  /** The neighbour that the others wait for. */
  #turn: TerminalId | undefined;
  #effects: CatalogueEffect[] = [];

  constructor(random: () => number, pollMs?: PollMs) {
    this.#uplink = new Uplink(random, pollMs);
  }

  /** Undefined until something has been asked of the origin. */
  get hasUplink(): boolean | undefined {
    return this.#uplink.isUp;
  }

  get wakeAt(): number {
    return this.#uplink.checkAt;
  }

  handle(now: number, input: CatalogueInput): CatalogueEffect[] {
    this.#effects = [];
    if (this.#apply(now, input) === 'ask-origin') {
      this.#uplink.checkLater(now);
      this.#effects.push({ type: 'ask-origin' });
    }
    this.#askNext();
    return this.#effects;
  }

  #apply(now: number, input: CatalogueInput): 'ask-origin' | undefined {
    const uplink = this.#uplink;
    const askOriginIf = (isDue: boolean): 'ask-origin' | undefined =>
      isDue ? 'ask-origin' : undefined;
    switch (input.type) {
      case 'check':
        return 'ask-origin';
      case 'wake':
        return askOriginIf(now >= uplink.checkAt || now < uplink.plannedAt);
      case 'hint':
        return askOriginIf(input.number > this.#number);
      case 'signaling':
        return askOriginIf(uplink.noteSignaling(input.up));
      case 'uplink':
        return void (uplink.note(now, input.up) && this.#effects.push(input));
      case 'release':
        return void this.#review(now, input.release, input.copies);
      case 'verified':
        return void this.#raise(input.number);
      default:
        return void this.#noteNeighbour(input);
    }
  }

  #review(now: number, release: Release, copies: Iterable<Entry>): void {
    const { number, shortestTtlSeconds } = release.catalogue;
    for (const copy of copies) {
      const verdict = verdictOn(release, copy, now);
      const isMoot =
        verdict.type === 'renewed' &&
        verdict.ttlMs === copy.ttlMs &&
        now - verdict.ageMs <= copy.vouchedAt;
      if (!isMoot) this.#effects.push(verdict);
    }
    if (number === this.#applied) return;
    const isRollback = number < this.#applied;
    this.#applied = number;
    this.#highest = highestOf(release);
    this.#uplink.shortestTtlMs = 1000 * shortestTtlSeconds;
    if (isRollback) this.#number = 0;
    this.#raise(number);
    this.#effects.push({ type: 'newer' });
  }

  #raise(number: number): void {
    if (number <= this.#number) return;
    this.#number = number;
    for (const [neighbour, { asked = Infinity }] of this.#neighbours) {
      if (asked <= number) this.#effects.push({ type: 'cancel', neighbour });
      this.#effects.push({ type: 'announce', neighbour, number });
    }
  }

  #noteNeighbour(input: Extract<CatalogueInput, { neighbour: TerminalId }>): void {
    const { neighbour } = input;
    const known = this.#neighbours.get(neighbour);
    if (input.type === 'announced') {
      if (known && input.number > known.has) known.triesLeft = MAX_TRIES;
      if (known) known.has = input.number;
      return;
    }
    if (this.#turn === neighbour) this.#turn = undefined;
    if (input.type === 'answered' && known) {
      known.asked = undefined;
      if (!input.isWorthRetrying) known.triesLeft = 0;
    } else if (input.type === 'link' && input.up) {
      this.#neighbours.set(neighbour, { has: 0, triesLeft: 0 });
      this.#effects.push({ type: 'announce', neighbour, number: this.#number });
    } else if (input.type === 'link') {
      this.#neighbours.delete(neighbour);
    }
  }

  #askNext(): void {
    for (const [neighbour, known] of this.#turn === undefined ? this.#neighbours : []) {
      const isNews = known.has > Math.max(this.#number, this.#highest);
      if (!isNews || known.asked !== undefined || known.triesLeft <= 0) continue;
      this.#neighbours.delete(neighbour);
      this.#neighbours.set(neighbour, {
        ...known,
        asked: known.has,
        triesLeft: known.triesLeft - 1,
      });
      this.#turn = neighbour;
      return void this.#effects.push({ type: 'ask', neighbour, number: known.has });
    }
  }
}
