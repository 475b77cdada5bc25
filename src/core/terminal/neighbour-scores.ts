import { BoundedMap } from '../limits/bounded-map.ts';
import { TokenBucket } from '../limits/token-bucket.ts';
import type { TerminalId } from './packet.ts';
import type { ScoreActions } from './scheme.ts';
import type { Turn } from './turn.ts';

/** From this many strikes on, a neighbour's word is no longer passed on. */
export const SUSPECT_STRIKES = 2;
/** At this many, its link is given up, unless it is the last. */
export const USELESS_STRIKES = 5;

/** What a broken word counts. A neighbour can answer for itself, but only partly for those behind it. */
export const STRIKES = { forOthers: 1, forItself: 2, midDocument: 3 } as const;

/** Packets taken from one link. Simple Search among a thousand phones sends a third of these floods. */
export const PACKET_RATES = {
  flood: { burst: 2000, perSecond: 100 },
  other: { burst: 5000, perSecond: 1000 },
} as const;

const MAX_OWED = 256;

interface Score {
  strikes: number;
  hasDelivered: boolean;
  /** Counts deliveries and strikes, so that questions that were open together fail only once. */
  events: number;
  /** The documents last asked of it, which alone count as deliveries, and whether each has cost it. */
  owed: Map<string, boolean>;
  buckets: Record<keyof typeof PACKET_RATES, TokenBucket>;
}

/**
 * Ranks the far end of each link by what it delivers, and bounds what it may send. Only the link that
 * a question left by is ever blamed, since any other name in a packet may be made up.
 */
export class NeighbourScores implements ScoreActions {
  readonly #links = new Map<TerminalId, Score>();
  readonly #turn: Turn;
  readonly #onNews: () => void;

  /** `onNews` runs at a neighbour's first delivery, and when it becomes a suspect or stops being one. */
  constructor(turn: Turn, onNews: () => void) {
    this.#turn = turn;
    this.#onNews = onNews;
  }

  link(neighbour: TerminalId, up: boolean): void {
    if (!up) return void this.#links.delete(neighbour);
    const { flood, other } = PACKET_RATES;
    const buckets = {
      flood: new TokenBucket(flood.burst, flood.perSecond),
      other: new TokenBucket(other.burst, other.perSecond),
    };
    this.#links.set(neighbour, {
      strikes: 0,
      hasDelivered: false,
      events: 0,
      owed: new BoundedMap(MAX_OWED),
      buckets,
    });
  }

  strikesOf(neighbour: TerminalId): number {
    return this.#links.get(neighbour)?.strikes ?? 0;
  }

  hasDelivered(neighbour: TerminalId): boolean {
    return this.#links.get(neighbour)?.hasDelivered ?? false;
  }

  /** False if the neighbour is over its rate limit. A radio has no links, and so no limit. */
  admits(neighbour: TerminalId, kind: keyof typeof PACKET_RATES): boolean {
    return this.#links.get(neighbour)?.buckets[kind].spend(this.#turn.now) ?? true;
  }

  /** Returns a function that blames it, unless it has delivered anything, or been blamed, meanwhile. */
  ask(neighbour: TerminalId, key: string): (strikes: number) => void {
    const score = this.#links.get(neighbour);
    if (!score) return () => undefined;
    const { owed, events } = score;
    owed.set(key, owed.get(key) ?? false);
    return (strikes) => {
      if (this.#links.get(neighbour) !== score || score.events !== events) return;
      // An honest table can be wrong about one document for long, and that is one mistake.
      if (owed.get(key) !== false) return;
      owed.set(key, true);
      this.strike(neighbour, strikes);
    };
  }

  expect(neighbour: TerminalId, key: string, ms: number, strikes: number): void {
    const blame = this.ask(neighbour, key);
    this.#turn.after(ms, () => blame(strikes));
  }

  /** It is slow, and is not blamed for what it has been asked so far. */
  excuse(neighbour: TerminalId): void {
    const score = this.#links.get(neighbour);
    if (score) score.events++;
  }

  delivered(neighbour: TerminalId, key: string): void {
    const score = this.#links.get(neighbour);
    if (!score?.owed.delete(key)) return;
    const isFirst = !score.hasDelivered;
    score.hasDelivered = true;
    this.#set(score, score.strikes / 2, isFirst);
  }

  strike(neighbour: TerminalId, strikes: number): void {
    const score = this.#links.get(neighbour);
    if (!score) return;
    this.#set(score, Math.min(score.strikes + strikes, USELESS_STRIKES));
    if (score.strikes === USELESS_STRIKES && this.#links.size > 1)
      this.#turn.emit({ type: 'drop', neighbour });
  }

  #set(score: Score, strikes: number, isFirstDelivery = false): void {
    const isSuspect = (count: number): boolean => count >= SUSPECT_STRIKES;
    const isNews = isFirstDelivery || isSuspect(strikes) !== isSuspect(score.strikes);
    score.strikes = strikes;
    score.events++;
    if (isNews) this.#onNews();
  }
}
