import type { Copy } from '../../../core/document.ts';
import { SiteIndex, type Listed } from '../../../core/catalogue/site-index.ts';
import { draw, exponential, shuffled, type Random, type Streams } from '../chance.ts';
import { interned } from '../interned.ts';
import { finite, type SimSettings } from '../settings.ts';
import { dealSizes, type Sizes } from './sizes.ts';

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
  /** What a cache holds: `cacheSize` documents of the mean size. */
  readonly storeBytes: number;
  readonly #keys = new Map<number, string>();
  readonly #documents = new Map<string, Document>();
  #catalogue: SiteIndex | undefined;
  #catalogueUntil = 0;
  readonly #sizes: Sizes;
  readonly #settings: SimSettings;
  readonly #streams: Streams;

  constructor(settings: SimSettings, streams: Streams) {
    this.#settings = settings;
    this.#streams = streams;
    this.#sizes = dealSizes(settings, streams('sizes'));
    this.storeBytes = Math.round(settings.cacheSize * this.#sizes.meanBytes);
  }

  keyOf(rank: number): string {
    let key = this.#keys.get(rank);
    if (key === undefined) this.#keys.set(rank, (key = interned(`/${rank}`)));
    return key;
  }

  sizeOf(key: string): number {
    return this.#sizes.of(rankOf(key));
  }

  ttlMsOf(key: string): number {
    return (this.#documents.get(key) ?? this.#create(key)).ttlMs;
  }

  /** Names and sizes only, so that it tells of no change. */
  listing(): SiteIndex {
    return new SiteIndex(1, this.#list());
  }

  /** With versions. Every change makes a newer one. */
  catalogue(now: number): SiteIndex {
    const last = this.#catalogue;
    if (last && now < this.#catalogueUntil) return last;
    this.#catalogueUntil = Infinity;
    const listed = (last?.documents ?? this.#list()).map(({ key, size, essential }) => {
      const { version } = this.copy(key, now);
      const { changesAt } = this.#documents.get(key) as Document;
      this.#catalogueUntil = Math.min(this.#catalogueUntil, changesAt);
      return { key, size, version, essential };
    });
    return (this.#catalogue = new SiteIndex((last?.number ?? 0) + 1, listed));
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
    const size = this.sizeOf(key);
    const unchangedMs = changesAt < Infinity ? now - changedAt : undefined;
    return { key, version: String(edition), size, ttlMs, ageMs: 0, unchangedMs };
  }

  /** Neither the order nor what is essential says anything of popularity. */
  #list(): Listed[] {
    let unmarked = this.#settings.essentials;
    return Array.from(shuffled(this.#settings.documents, this.#streams('catalogue')), (rank) => {
      const size = this.#sizes.of(rank);
      const essential = size <= this.#sizes.meanBytes && unmarked-- > 0;
      return { key: this.keyOf(rank), size, essential };
    });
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
