import { WANT } from '../terminal/packet.ts';
import { headStartMs, type FetchView } from './head-start.ts';

/** Once a holder has answered, the next source is held back for up to this much longer. */
const PROMISE_MS = 2000;
/** An origin that is asked first and answers within this time spares the mesh a search. */
const ORIGIN_ALONE_MS = 30;
/** A store that takes longer is busy or stuck, and races with the sources behind it. */
const STORE_ALONE_MS = 1000;

/** The sources that are searches of the mesh, with what each asks for. */
export const SEARCHES = {
  mesh: WANT.freshCopy,
  gateway: WANT.copyOrFetch,
  'mesh-expired': WANT.anyCopy,
} as const;

export type SourceName =
  'store' | 'origin' | 'store-expired' | 'store-superseded' | keyof typeof SEARCHES;

/**
 * Why a source gave no document. Only the origin has the last two. `unavailable`: it answers, but
 * cannot give the document, so no gateway could fetch it either. `different`: it serves something
 * other than was signed, so no copy is right.
 */
export type Miss = 'nothing' | 'unavailable' | 'different';

export interface FetchRequest {
  /**
   * When a copy may answer, which is all that a live site decides differently. `after-origin` is for
   * a URL that may be personal or outdated, of which no peer should hear while the origin answers.
   */
  copies: 'first' | 'after-origin' | 'never';
  size: number;
  /** The publisher forbids an expired copy. */
  mustRevalidate: boolean;
  /** The store has this document as it was before a correction. */
  hasSuperseded?: boolean;
}

export type FetchInput =
  /** Comes first, and again whenever `wakeAt` has come. */
  | { type: 'wake' }
  /** A holder has answered a search, and the document should follow. */
  | { type: 'promise' }
  /** The origin has not failed, but is too slow for the next step to wait for. It may still win. */
  | { type: 'slow' }
  /** A source has found the document when its first block is verified. */
  | { type: 'ended'; source: SourceName; result: 'found' | Miss };

export type FetchEffect =
  /** Answer with `ended`, later. Sources run side by side, and the first to find it wins. */
  | { type: 'try'; source: SourceName }
  | { type: 'abort-origin' }
  /** Comes once, and last. */
  | { type: 'finish'; outcome: SourceName | 'different' | 'failed' };

/** Lasts until that source has ended, or with none until all have, and for at most `ms`. */
interface Wait {
  source?: SourceName;
  ms?: number;
}
type Steps = Generator<Wait, void, void>;

/**
 * The order in which one fetch tries its sources, as a synchronous state machine. The service worker
 * and the simulator's phones both drive it.
 */
export class FetchPlan {
  /** When to give the next `wake`; `Infinity` if nothing is due. */
  wakeAt = Infinity;
  readonly #request: FetchRequest;
  readonly #view: FetchView;
  readonly #sources = new Map<SourceName, 'running' | 'found' | Miss>();
  #steps: Steps | undefined = this.#run();
  #wait: Wait | undefined;
  #isPromised = false;
  #isOriginSlow = false;
  #effects: FetchEffect[] = [];

  constructor(request: FetchRequest, view: FetchView) {
    this.#request = request;
    this.#view = view;
  }

  handle(now: number, input: FetchInput): FetchEffect[] {
    this.#effects = [];
    if (input.type === 'promise') this.#isPromised = true;
    if (input.type === 'slow') this.#isOriginSlow = true;
    if (input.type === 'ended' && this.#steps) {
      this.#sources.set(input.source, input.result);
      if (input.result === 'found') this.#finish(input.source);
      else if (input.result === 'different') this.#finish('different');
    }
    while (this.#steps && (now >= this.wakeAt || !this.#isWaiting())) {
      this.#wait = this.#steps.next().value ?? undefined;
      this.wakeAt = now + (this.#wait?.ms ?? Infinity);
    }
    return this.#effects;
  }

  *#run(): Steps {
    const { copies, size, mustRevalidate, hasSuperseded } = this.#request;
    const view = this.#view;

    // 1. What is not shared goes to the origin alone, and no peer hears of it.
    if (copies !== 'first') yield this.#try('origin');
    if (copies === 'never') {
      yield {};
      return this.#finish('failed');
    }

    // 2. A fresh copy in the store.
    yield { ...this.#try('store'), ms: STORE_ALONE_MS };

    // 3. The mesh, with a head start. A quick origin goes just ahead if no neighbour has a copy.
    const headStart = copies === 'first' ? headStartMs(view, size) : view.originDelayMs;
    if (headStart === undefined) yield { ...this.#try('origin'), ms: ORIGIN_ALONE_MS };
    this.#try('mesh');
    yield* this.#giveHeadStart(headStart);

    // 4. The origin. One that was down a moment ago is still asked, but nothing waits for it.
    const origin = this.#try('origin');
    if (!view.isOriginDown()) yield origin;

    // 5. A peer with an uplink.
    if (this.#sources.get('origin') !== 'unavailable') {
      this.#try('gateway');
      yield* this.#giveHeadStart();
    }

    // 6. An expired copy, ours or else a peer's. Last, our own from before a correction.
    if (!mustRevalidate) {
      yield { ...this.#try('store-expired'), ms: STORE_ALONE_MS };
      this.#try('mesh-expired');
      if (hasSuperseded) {
        for (const source of ['mesh', 'gateway', 'mesh-expired'] as const) yield { source };
        this.#try('store-superseded');
      }
    }

    // 7. Once every source has failed, the host shows the offline page or answers 504.
    yield {};
    this.#finish('failed');
  }

  *#giveHeadStart(ms = this.#view.originDelayMs): Steps {
    yield { ms };
    // A page's searches queue behind each other, so this one's turn may come while others are answered.
    for (let waitedMs = ms; ms > 0 && waitedMs < PROMISE_MS; waitedMs += ms) {
      if (this.#isPromised || this.#view.meshQuietMs() >= ms) break;
      yield { ms };
    }
    if (this.#isPromised) yield { ms: PROMISE_MS };
    this.#isPromised = false;
  }

  /** Starts a source, unless it has been started, and returns the wait for its end. */
  #try(source: SourceName): Wait {
    if (!this.#sources.has(source)) {
      this.#sources.set(source, 'running');
      this.#effects.push({ type: 'try', source });
    }
    return { source };
  }

  #isWaiting(): boolean {
    if (this.#wait?.source === 'origin' && this.#isOriginSlow) return false;
    if (this.#wait?.source) return this.#sources.get(this.#wait.source) === 'running';
    return [...this.#sources.values()].includes('running');
  }

  #finish(outcome: SourceName | 'different' | 'failed'): void {
    // After an expired copy, the origin's answer is still worth having for next time.
    const isFresh = outcome === 'mesh' || outcome === 'gateway';
    if (isFresh && this.#sources.get('origin') === 'running')
      this.#effects.push({ type: 'abort-origin' });
    this.#effects.push({ type: 'finish', outcome });
    this.#steps = undefined;
    this.wakeAt = Infinity;
  }
}
