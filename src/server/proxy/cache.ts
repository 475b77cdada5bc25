import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { isTrouble } from '../../peer/origin/live-protocol.ts';
import type { Asking } from './asking.ts';
import { ageOf, keyOf, overdueOf, type Entries, type Entry } from './entries.ts';
import { secondsOf } from './fields.ts';
import type { Outcome, Refresher } from './refresher.ts';

/** How long a request waits for another's answer, which may turn out to be a long poll. */
const JOIN_MS = 5000;
/** How long a URL whose answer was of no use to a second visitor is fetched for each alone. */
const ALONE_MS = 60_000;

/** A stored response, or else the origin's answer as it comes, or else why there is neither. */
export type Result =
  | { entry: Entry; status: string }
  | { answer: IncomingMessage; status: string }
  | { failure: unknown }
  /** The response has been begun already. */
  | { isSent: true };

/** RFC 9111, §5.2.1. */
function satisfies(entry: Entry, { directives }: Asking): boolean {
  const seconds = (name: string): number | undefined => secondsOf(directives.get(name));
  const mayBeStale = directives.has('max-stale') && entry.rules.stale.inTrouble > 0;
  const slack = mayBeStale ? (seconds('max-stale') ?? Infinity) : -(seconds('min-fresh') ?? 0);
  return (
    !directives.has('no-cache') &&
    ageOf(entry) < (seconds('max-age') ?? Infinity) &&
    overdueOf(entry) < slack
  );
}

const hit = (entry: Entry): Result => ({
  entry,
  status: `hit; ttl=${Math.floor(-overdueOf(entry))}`,
});

/** Decides between what is stored and the origin, and lets a crowd share one fetch. */
export class SharedCache {
  readonly #entries: Entries;
  readonly #refresher: Refresher;
  readonly #limits: { staleAfterMs: number; forbidsStale: boolean };
  readonly #underWay = new Map<string, Promise<unknown>>();
  readonly #lagging = new Set<string>();
  readonly #alone = new LRUCache<string, true>({ max: 10_000, ttl: ALONE_MS });

  /** A stale response that may stand in does so once the origin has taken `staleAfterMs`. */
  constructor(
    entries: Entries,
    refresher: Refresher,
    limits: { staleAfterMs: number; forbidsStale: boolean },
  ) {
    this.#entries = entries;
    this.#refresher = refresher;
    this.#limits = limits;
  }

  /** Undefined if nothing that is stored will do. */
  stored(asking: Asking): Result | undefined {
    const entry = this.#entries.get(asking);
    return entry && satisfies(entry, asking) ? hit(entry) : undefined;
  }

  /** With a `client`, an answer that is slow to come is passed on to it as it comes. */
  async get(asking: Asking, client?: ServerResponse): Promise<Result> {
    const key = keyOf(asking);
    const held = this.#entries.get(asking);
    if (held && satisfies(held, asking)) return hit(held);
    const isDemanding = ['no-cache', 'max-age', 'min-fresh'].some((name) =>
      asking.directives.has(name),
    );
    if (held && !isDemanding && overdueOf(held) < this.#staleFor(held, asking).whileRevalidating) {
      if (!this.#underWay.has(key)) void this.#fetch(asking, held).then(discard);
      return hit(held);
    }
    const other = this.#alone.has(key) || isDemanding ? undefined : this.#underWay.get(key);
    const joinMs = this.#standsIn(held, asking) ? this.#limits.staleAfterMs : JOIN_MS;
    if (other) await Promise.race([other, delay(joinMs, undefined, { ref: false })]);
    return (other && this.stored(asking)) ?? this.#refresh(asking, client);
  }

  async #refresh(asking: Asking, client?: ServerResponse): Promise<Result> {
    const held = this.#entries.get(asking);
    const standsIn = held && this.#standsIn(held, asking);
    // With a copy to fall back on, no part of an answer is passed on before all of it has come.
    const outcome = await (standsIn
      ? this.#fetchInTime(asking, held)
      : this.#fetch(asking, held, client));
    const isError = 'answer' in outcome && isTrouble(outcome.answer.statusCode ?? 0);
    if (standsIn && (isError || 'failure' in outcome)) {
      discard(outcome);
      return { entry: held, status: `hit; ttl=${Math.floor(-overdueOf(held))}; detail=stale` };
    }
    const reason = !held ? 'miss' : overdueOf(held) < 0 ? 'request' : 'stale';
    const status = `fwd=${reason}${'isRevalidated' in outcome ? '; fwd-status=304' : ''}`;
    return { ...outcome, status };
  }

  /** One fetch of a URL that is too slow goes on, to bring the copy up to date. */
  async #fetchInTime(asking: Asking, held: Entry): Promise<Outcome> {
    const key = keyOf(asking);
    const abort = new AbortController();
    const fetching = this.#fetch(asking, held, undefined, abort.signal);
    const late = delay(this.#limits.staleAfterMs, undefined, { ref: false });
    const outcome = await Promise.race([fetching, late]);
    if (outcome) return outcome;
    if (this.#underWay.get(key) === fetching) this.#underWay.delete(key);
    const ended = fetching.then(discard);
    if (this.#lagging.has(key)) abort.abort();
    else {
      this.#lagging.add(key);
      void ended.then(() => this.#lagging.delete(key));
    }
    return { failure: new DOMException('', 'TimeoutError') };
  }

  #fetch(
    asking: Asking,
    held: Entry | undefined,
    client?: ServerResponse,
    signal?: AbortSignal,
  ): Promise<Outcome> {
    const key = keyOf(asking);
    const keepsConditions = !held && (asking.kind !== 'plain' || this.#alone.has(key));
    const fetching = this.#refresher
      .fetch(asking, { held, client, signal, keepsConditions })
      .finally(() => {
        if (this.#underWay.get(key) === fetching) this.#underWay.delete(key);
        const entry = this.#entries.get(asking);
        this.#alone.set(key, entry && overdueOf(entry) < 0 ? undefined : true);
      });
    this.#underWay.set(key, fetching);
    return fetching;
  }

  #standsIn(held: Entry | undefined, asking: Asking): boolean {
    return held !== undefined && overdueOf(held) < this.#staleFor(held, asking).inTrouble;
  }

  /** Nothing says that an answer to unusual headers, which was never fresh, is for anyone else. */
  #staleFor({ rules }: Entry, { kind }: Asking): Entry['rules']['stale'] {
    const isBarred = this.#limits.forbidsStale || (kind === 'custom' && !rules.isExplicit);
    return isBarred ? { whileRevalidating: 0, inTrouble: 0 } : rules.stale;
  }
}

export function discard(outcome: Outcome | Result): void {
  if ('answer' in outcome) outcome.answer.destroy();
}
