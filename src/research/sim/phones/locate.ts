import type { Found } from '../../../core/terminal/boundary.ts';
import type { Want } from '../../../core/terminal/packet.ts';
import type { Race, Steps } from './race.ts';

/** These are the worker's, from `sw/sources/locate.ts` and `sw/sources/head-start.ts`. */
const PROMISE_MS = 2000;
const ORIGIN_ALONE_MS = 30;
const SLOW_ORIGIN_MS = 300;
const LARGE_BYTES = 2 ** 20;
const LONGEST_HEAD_START_MS = 2000;
const ORIGIN_DELAY_MS = 150;

export interface Asker {
  promise(): void;
  respond(found: Found | undefined): void;
}

/** What the worker knows and can do, for one document. */
export interface Prospects {
  size: number;
  /** The publisher's `originDelayMs`. */
  delayMs: number;
  /** Whether a neighbour holds a fresh copy. */
  isListed: boolean;
  /** 0 until the origin has answered. */
  latencyMs: number;
  isOriginDown(): boolean;
  /** Since a holder last answered any of this phone's searches. */
  quietMs(): number;
  search(want: Want, asker: Asker): void;
  /** Returns a function that aborts it. */
  download(done: (found: Found | undefined) => void): () => void;
  /** The copy in the phone's own store. */
  expired(): Found | undefined;
}

/** Undefined if the origin goes first. */
function headStartMs(prospects: Prospects): number | undefined {
  const { delayMs, isListed, latencyMs, size } = prospects;
  if (delayMs > ORIGIN_DELAY_MS || prospects.isOriginDown()) return delayMs;
  if (!isListed) return latencyMs >= SLOW_ORIGIN_MS || size >= LARGE_BYTES ? delayMs : undefined;
  if (delayMs < ORIGIN_DELAY_MS) return delayMs;
  return Math.min(Math.max(delayMs, latencyMs), LONGEST_HEAD_START_MS);
}

/** The way of a fetch that the phone's own store cannot answer. The result is the race's winner. */
export function* locate(race: Race, prospects: Prospects): Steps {
  const { isExhausted } = race;
  let isPromised = false;
  const search = (want: Want): void =>
    prospects.search(want, { promise: () => (isPromised = true), respond: race.enter() });
  function* giveHeadStart(ms = prospects.delayMs): Steps {
    yield { isOver: isExhausted, ms };
    for (let waitedMs = ms; waitedMs < PROMISE_MS; waitedMs += ms) {
      if (isPromised || race.winner || prospects.quietMs() >= ms) break;
      yield { isOver: isExhausted, ms };
    }
    if (isPromised) yield { isOver: isExhausted, ms: PROMISE_MS };
    isPromised = false;
  }

  const headStart = headStartMs(prospects);
  if (headStart !== undefined) {
    search('cached');
    yield* giveHeadStart(headStart);
    if (race.winner) return;
  }

  const endOrigin = race.enter();
  let hasOriginEnded = false;
  const abort = prospects.download((found) => {
    hasOriginEnded = true;
    endOrigin(found);
  });
  const isOpen = (): boolean => !race.winner;
  if (headStart === undefined) {
    yield { isOver: () => hasOriginEnded, ms: ORIGIN_ALONE_MS };
    if (isOpen()) search('cached');
    if (isOpen()) yield* giveHeadStart();
  }
  if (!prospects.isOriginDown()) yield { isOver: () => hasOriginEnded };

  if (isOpen()) {
    search('fresh');
    yield* giveHeadStart();
  }
  if (isOpen()) {
    const own = prospects.expired();
    // The origin's answer is then still worth having for next time.
    if (own) return race.enter()(own);
    search('stale');
  }
  yield { isOver: isExhausted };
  abort();
}
