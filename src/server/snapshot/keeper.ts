import { setTimeout as delay } from 'node:timers/promises';
import { SITE_OPTION_DEFAULTS, type SiteOptions } from '../config/site-options.ts';
import type { Lead } from '../crawl/frontier.ts';
import { causeOf, type Warn } from '../failure.ts';
import type { Snapshot } from './snapshot.ts';

/** The origin is left alone between passes for this many times as long as the last one took. */
const REST_FACTOR = 4;
const SHORTEST_REST_MS = 1000;
const LONGEST_REST_MS = 3_600_000;
const RETRY_MS = 15_000;
/** Every phone hears of each catalogue, so a long pass makes few. */
const PUBLISH_EVERY_MS = 10_000;
/** However many visitors ask, a document is read no more often. */
const NUDGE_GAP_MS = 1000;
const MAX_NUDGED = 100;

export interface KeeperParts {
  snapshot: Snapshot;
  site: SiteOptions;
  publish(): Promise<unknown>;
  signal: AbortSignal;
  warn: Warn;
}

/** Keeps a snapshot in step with its origin, and the catalogue in step with the snapshot. */
export class Keeper {
  readonly #parts: KeeperParts;
  readonly #nudged = new Map<string, Lead>();
  #published = { changes: 0, at: performance.now() };
  #passing: Promise<unknown> = Promise.resolve();
  #rechecking: Promise<void> | undefined;
  #saving: Promise<unknown> = Promise.resolve();
  #wake = (): void => undefined;

  constructor(parts: KeeperParts) {
    this.#parts = parts;
  }

  /** Resolves after the first pass, and goes on until the signal. */
  start(): Promise<void> {
    return new Promise((resolve) => void this.#run(resolve));
  }

  /** Asks the origin about everything. Resolves to whether it answered. */
  pass(isEager: boolean): Promise<boolean> {
    const passing = this.#passing.then(() => this.#pass(isEager));
    this.#passing = passing.then(() => this.#sweep());
    return passing;
  }

  /** A visitor has been to this document, or has changed it. */
  nudge(lead: Lead, isWritten: boolean): void {
    const { snapshot } = this.#parts;
    const isWanted = snapshot.shelf.copies.has(lead.key) && (isWritten || snapshot.isDue(lead));
    if (!isWanted || this.#nudged.size >= MAX_NUDGED) return;
    this.#nudged.set(lead.key, lead);
    this.#rechecking ??= this.#recheck().catch(() => undefined);
  }

  async settled(): Promise<void> {
    await Promise.all([this.#passing, this.#rechecking]);
    await this.#saving;
  }

  async #run(onPass: () => void): Promise<void> {
    const { site, signal } = this.#parts;
    const { ttlSeconds = SITE_OPTION_DEFAULTS.ttlSeconds, ttlByPath = {} } = site;
    const ttlMs = Math.min(
      1000 * Math.min(ttlSeconds, ...Object.values(ttlByPath)),
      LONGEST_REST_MS,
    );
    while (!signal.aborted) {
      const startedAt = performance.now();
      const isUp = await this.pass(false);
      onPass();
      const restMs = Math.max(SHORTEST_REST_MS, REST_FACTOR * (performance.now() - startedAt));
      await delay(restMs, undefined, { signal }).catch(() => undefined);
      await new Promise<void>((wake) => {
        const leftMs = (isUp ? ttlMs : Math.min(ttlMs, RETRY_MS)) - restMs;
        const timer = setTimeout(wake, Math.max(0, leftMs)).unref();
        this.#wake = () => wake(clearTimeout(timer));
      });
    }
  }

  async #pass(isEager: boolean): Promise<boolean> {
    const { snapshot, signal, warn } = this.#parts;
    const onVisit = (): void => {
      if (performance.now() - this.#published.at > PUBLISH_EVERY_MS) void this.#publish();
    };
    this.#published.at = performance.now();
    const troubles = await snapshot.pass({ isEager, onVisit }).catch((error: unknown) => {
      if (!signal.aborted)
        warn(
          `Cannot read ${snapshot.upstream.origin.origin}: ${causeOf(error)}. Its copies stand until it is back.`,
        );
    });
    if (troubles?.length) warn(`Cannot read ${troubles[0]}, and so cannot renew its copy.`);
    await this.#publish(true);
    return troubles !== undefined;
  }

  /** Nothing is read meanwhile, as its new body would be swept away. */
  async #sweep(): Promise<void> {
    if (this.#rechecking) return;
    const sweeping = this.#parts.snapshot.shelf.sweep().catch(() => undefined);
    this.#rechecking = sweeping.then(() => this.#recheck()).catch(() => undefined);
    await sweeping;
  }

  async #recheck(): Promise<void> {
    const { snapshot, signal } = this.#parts;
    try {
      while (this.#nudged.size > 0) {
        for (const [key, lead] of [...this.#nudged]) {
          this.#nudged.delete(key);
          if ((await snapshot.recheck(lead)) === 'gone') this.#wake();
        }
        await this.#publish();
        await delay(NUDGE_GAP_MS, undefined, { signal });
      }
    } finally {
      this.#rechecking = undefined;
    }
  }

  /** Never rejects. The times of checks alone are saved only at the end of a pass. */
  #publish(isLast = false): Promise<unknown> {
    const { snapshot, publish, signal, warn } = this.#parts;
    const isNews = snapshot.changes !== this.#published.changes;
    if (!isNews && !isLast) return this.#saving;
    this.#published = { changes: snapshot.changes, at: performance.now() };
    return (this.#saving = this.#saving
      .then(() => (isNews && !signal.aborted ? publish() : undefined))
      .then(() => snapshot.shelf.save())
      .catch((error: unknown) => warn(`Cannot keep the public copies: ${causeOf(error)}.`)));
  }
}
