import { copyOf, type Copy, type Entry } from '../../../core/document.ts';
import { FetchPlan, SEARCHES, type FetchInput, type SourceName } from '../../../core/fetch/plan.ts';
import type { Effect, Found, Input } from '../../../core/terminal/boundary.ts';
import type { Want } from '../../../core/terminal/packet.ts';
import type { Ends } from '../media/medium.ts';
import type { Origin } from '../workload/origin.ts';

/** As in the product: a search that fails is made again if a link has come up since it began. */
const MAX_SEARCHES = 3;
const REJOIN_POLL_MS = 50;

/** What a worker needs of its phone. */
export interface WorkerHost {
  id: string;
  neighbours: readonly Pick<WorkerHost, 'fresh'>[];
  /** Counts the links that have ever come up. */
  linksMade: number;
  isRejoining: boolean;
  hasUplink: boolean | undefined;
  latencyMs: number | undefined;
  stored(key: string): Entry | undefined;
  fresh(key: string): Entry | undefined;
  tell(input: Input): void;
  /** Returns a function that aborts it. */
  download(key: string, isHeld: boolean, done: (copy?: Copy) => void): () => void;
  /** The action, unless the phone has been locked by then. */
  unlessLocked(act: () => void): () => void;
}

interface Asker {
  promise(): void;
  respond(found: Found | undefined): void;
}

/** A phone's service worker: it drives the product's fetch plan on the simulated clock. */
export class Worker {
  readonly #askers = new Map<number, Asker>();
  #nextRequest = 0;
  #answeredAt = -Infinity;
  readonly #phone: WorkerHost;
  readonly #ends: Ends;
  readonly #origin: Origin;

  constructor(phone: WorkerHost, ends: Ends, origin: Origin) {
    this.#phone = phone;
    this.#ends = ends;
    this.#origin = origin;
  }

  /** If the phone is locked meanwhile, `done` is never called. */
  fetch(key: string, done: (found: Found | undefined) => void): void {
    const phone = this.#phone;
    const { clock, settings } = this.#ends;
    const plan = new FetchPlan(
      { copies: 'first', size: this.#origin.sizeOf(key), mustRevalidate: false },
      {
        originDelayMs: settings.originDelayMs,
        isOriginDown: () => phone.hasUplink === false,
        originLatencyMs: () => phone.latencyMs,
        mayBeNearby: () => phone.neighbours.some((neighbour) => neighbour.fresh(key)),
        meshQuietMs: () => clock.now - this.#answeredAt,
      },
    );
    const next: [FetchInput, Found?][] = [];
    let abort: (() => void) | undefined;
    const step = phone.unlessLocked(() => {
      for (const [input, found] of next.splice(0)) {
        const { wakeAt } = plan;
        for (const effect of plan.handle(clock.now, input)) {
          if (effect.type === 'abort-origin') abort?.();
          else if (effect.type === 'finish') done(found);
          else abort = this.#try(effect.source, key, askerFor(effect.source)) ?? abort;
        }
        if (plan.wakeAt !== wakeAt) clock.at(plan.wakeAt, () => tell({ type: 'wake' }));
      }
    });
    // Not at once, since the terminal may be in the middle of its effects.
    const tell = (input: FetchInput, found?: Found): void => {
      next.push([input, found]);
      clock.after(0, step);
    };
    const askerFor = (source: SourceName): Asker => ({
      promise: () => tell({ type: 'promise' }),
      respond: (found) =>
        tell({ type: 'ended', source, result: found ? 'found' : 'nothing' }, found),
    });
    tell({ type: 'wake' });
  }

  /** A new page knows nothing of the last one's searches. */
  forget(): void {
    this.#askers.clear();
  }

  hear(effect: Extract<Effect, { request: number }>): void {
    const asker = this.#askers.get(effect.request);
    if (effect.type === 'promise') {
      this.#answeredAt = this.#ends.clock.now;
      return asker?.promise();
    }
    this.#askers.delete(effect.request);
    asker?.respond(effect.found);
  }

  /** For the origin, returns a function that aborts the download. */
  #try(source: SourceName, key: string, asker: Asker): (() => void) | undefined {
    const phone = this.#phone;
    if (source === 'origin') {
      return phone.download(key, phone.stored(key) !== undefined, (copy) => {
        if (copy) phone.tell({ type: 'obtained', copy });
        asker.respond(copy && { copy, source, from: phone.id, hops: 0 });
      });
    }
    if (source === 'store' || source === 'store-expired') {
      const entry = source === 'store' ? phone.fresh(key) : phone.stored(key);
      const copy = entry && copyOf(entry, this.#ends.clock.now);
      if (copy) phone.tell({ type: 'used', key });
      asker.respond(copy && { copy, source: 'local', from: phone.id, hops: 0 });
    } else if (source !== 'store-superseded') {
      this.#search(key, SEARCHES[source], asker, 1);
    }
    return undefined;
  }

  #search(key: string, want: Want, asker: Asker, tries: number): void {
    const phone = this.#phone;
    const { clock } = this.#ends;
    const { linksMade } = phone;
    const retry = phone.unlessLocked(() => {
      if (phone.isRejoining) clock.after(REJOIN_POLL_MS, retry);
      else if (phone.linksMade === linksMade) asker.respond(undefined);
      else this.#search(key, want, asker, tries + 1);
    });
    const respond = (found: Found | undefined): void =>
      found || tries === MAX_SEARCHES ? asker.respond(found) : clock.after(0, retry);
    if (phone.neighbours.length === 0) return respond(undefined);
    this.#askers.set(this.#nextRequest, { ...asker, respond });
    phone.tell({ type: 'request', request: this.#nextRequest++, key, want });
  }
}
