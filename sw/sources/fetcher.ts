import {
  FetchPlan,
  SEARCHES,
  type FetchInput,
  type FetchRequest,
  type Miss,
  type SourceName,
} from '../../src/core/fetch/plan.ts';
import type { Origin } from '../../src/peer/origin/origin.ts';
import { delay } from '../delay.ts';
import type { Leader, Sought } from './leader.ts';
import type { Source } from './source.ts';
import type { Uplink } from './uplink.ts';

/** From a document's being stored to the leader's sending it, on a busy phone. */
const HANDOVER_MS = 1000;

/** One fetch's way to each of its sources. `T` is what the origin gives. */
export interface Attempts<T> {
  mayBeNearby(): boolean;
  /** What to ask the mesh for just now, if anything. */
  sought(): Sought | undefined;
  store(mayBeExpired: boolean): Promise<Source | undefined>;
  /** Called only if the request says that there is one. */
  superseded?(): Promise<Source | undefined>;
  /** After `onSlow`, the next steps no longer wait for it. */
  origin(signal: AbortSignal, onSlow: () => void): Promise<T | Miss>;
  /** Takes the origin's answer when a copy has won before it. By default it is closed. */
  late?(answer: T): void;
  /** False for a peer's copy that must not be shown. */
  accepts?(copy: Source): boolean;
}

/** The winner. `origin` is absent if a copy has won. */
export type Fetched<T> = { copy: Source; isOwn: boolean } | { origin: T };

/** Drives the fetch plan with the worker's sources and real time. */
export class Fetcher {
  readonly #leader: Leader;
  readonly #uplink: Uplink;
  readonly #origin: Origin;
  readonly #originDelayMs: number;

  constructor(leader: Leader, uplink: Uplink, origin: Origin, originDelayMs: number) {
    this.#leader = leader;
    this.#uplink = uplink;
    this.#origin = origin;
    this.#originDelayMs = originDelayMs;
  }

  /** Undefined if every source fails. What is found too late is closed. */
  run<T extends Source | Response>(
    request: FetchRequest,
    attempts: Attempts<T>,
  ): Promise<Fetched<T> | 'different' | undefined> {
    const leader = this.#leader;
    const plan = new FetchPlan(request, {
      originDelayMs: this.#originDelayMs,
      isOriginDown: () => this.#uplink.isDown,
      originLatencyMs: () => this.#origin.latencyMs ?? leader.latencyMs,
      mayBeNearby: attempts.mayBeNearby,
      meshQuietMs: () => performance.now() - leader.answeredAt,
    });
    const download = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isOver = false;
    let search: Promise<unknown> | undefined;

    return new Promise((resolve, reject) => {
      const tell = (input: FetchInput, found?: Fetched<T>): void => {
        if (isOver && found && 'origin' in found) return (attempts.late ?? close)(found.origin);
        if (isOver) return found && 'copy' in found ? close(found.copy) : undefined;
        const now = performance.now();
        const effects = plan.handle(now, input);
        clearTimeout(timer);
        if (plan.wakeAt < Infinity)
          timer = setTimeout(tell, Math.ceil(plan.wakeAt - now), { type: 'wake' });
        for (const effect of effects) {
          if (effect.type === 'try') start(effect.source).catch(reject);
          else if (effect.type === 'abort-origin') download.abort();
          else {
            isOver = true;
            resolve(effect.outcome === 'different' ? 'different' : found);
          }
        }
      };
      const start = async (source: SourceName): Promise<void> => {
        const attempt = this.#attempt(source, attempts, download.signal, tell);
        if (source === 'mesh') search = attempt.catch(() => undefined);
        const ended = await attempt;
        if (typeof ended === 'string') return tell({ type: 'ended', source, result: ended });
        // The search stores what it finds, and its own answer says where that came from.
        if (search && source !== 'mesh' && 'copy' in ended && ended.copy.detail === 'local')
          await Promise.race([search, delay(HANDOVER_MS)]).then(() => delay(0));
        tell({ type: 'ended', source, result: 'found' }, ended);
      };
      tell({ type: 'wake' });
    });
  }

  async #attempt<T extends object>(
    source: SourceName,
    attempts: Attempts<T>,
    signal: AbortSignal,
    tell: (input: FetchInput) => void,
  ): Promise<Fetched<T> | Miss> {
    if (source === 'origin') {
      const origin = await attempts.origin(signal, () => tell({ type: 'slow' }));
      return typeof origin === 'string' ? origin : { origin };
    }
    if (source === 'store-superseded') {
      const copy = await attempts.superseded?.();
      return copy ? { copy, isOwn: true } : 'nothing';
    }
    if (source === 'store' || source === 'store-expired') {
      const copy = await attempts.store(source === 'store-expired');
      // The next step goes by what the neighbours hold, which a worker that has just started must hear.
      if (!copy) await this.#leader.settled;
      return copy ? { copy, isOwn: true } : 'nothing';
    }
    const sought = attempts.sought();
    const onPromise = (): void => tell({ type: 'promise' });
    const search = { want: SEARCHES[source], isOriginDown: this.#uplink.isDown, onPromise };
    const copy = sought && (await this.#leader.search(sought, search));
    if (copy && attempts.accepts?.(copy) !== false) return { copy, isOwn: false };
    if (copy) close(copy);
    return 'nothing';
  }
}

function close(loser: Source | Response): void {
  if (loser instanceof Response) loser.body?.cancel().catch(() => undefined);
  else void loser.blocks.return(undefined);
}
