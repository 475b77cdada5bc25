import type { Copy } from '../../core/document.ts';
import { SiteIndex } from '../../core/site-index.ts';
import { draw, exponential, shuffled, type Random, type Streams } from '../chance.ts';
import { interned } from '../interned.ts';
import { finite, type SimSettings } from '../settings.ts';

/** Some thirty years. A TTL on the wire is always finite. */
const LONGEST_TTL_MS = 1e12;

interface Document {
  ttlMs: number;
  edition: number;
  changedAt: number;
  changesAt: number;
  random: Random;
}

/** Documents are named by their rank in popularity: `/0`, `/1` and so on. */
export const rankOf = (key: string): number => Number(key.slice(1));

/** The site. A dynamic document changes as a Poisson process, worked out only when it is read. */
export class Origin {
  readonly #keys = new Map<number, string>();
  readonly #documents = new Map<string, Document>();
  readonly #settings: SimSettings;
  readonly #streams: Streams;

  constructor(settings: SimSettings, streams: Streams) {
    this.#settings = settings;
    this.#streams = streams;
  }

  keyOf(rank: number): string {
    let key = this.#keys.get(rank);
    if (key === undefined) this.#keys.set(rank, (key = interned(`/${rank}`)));
    return key;
  }

  /** Names and sizes, in an order that says nothing of popularity. */
  listing(): SiteIndex {
    const { documents, documentBytes: size } = this.#settings;
    const ranks = shuffled(documents, this.#streams('catalogue'));
    const listed = Array.from(ranks, (rank) => ({ key: this.keyOf(rank), size, essential: false }));
    return new SiteIndex(1, listed);
  }

  /** `now` must not go back from one call to the next. */
  copy(key: string, now: number): Copy {
    const document = this.#documents.get(key) ?? this.#create(key);
    while (document.changesAt <= now) {
      document.edition++;
      document.changedAt = document.changesAt;
      document.changesAt += this.#intervalMs(document.random);
    }
    const { ttlMs, edition, changedAt, changesAt } = document;
    const size = this.#settings.documentBytes;
    const unchangedMs = changesAt < Infinity ? now - changedAt : undefined;
    return { key, version: String(edition), size, ttlMs, ageMs: 0, unchangedMs };
  }

  #create(key: string): Document {
    const { ttl, ttlSpread, dynamicShare } = this.#settings;
    const random = this.#streams('document', rankOf(key));
    const isDynamic = random() < dynamicShare;
    const document = {
      ttlMs: Math.min(1000 * draw(ttlSpread, finite(ttl), random), LONGEST_TTL_MS),
      edition: 1,
      changedAt: -this.#intervalMs(random),
      changesAt: isDynamic ? this.#intervalMs(random) : Infinity,
      random,
    };
    this.#documents.set(key, document);
    return document;
  }

  #intervalMs(random: Random): number {
    return 1000 * exponential(finite(this.#settings.updateInterval), random);
  }
}
