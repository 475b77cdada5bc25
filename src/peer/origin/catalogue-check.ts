import type { CatalogueStore } from '../../content/catalogue-store.ts';
import { MAX_CATALOGUE_BYTES, openCatalogue } from '../../content/catalogue.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import { textOf, type Origin } from './origin.ts';

/**
 * Only the publisher's signed bytes are `up`, since a captive portal has none. `new-key`: a
 * catalogue under another key. `strange`: an answer that is no catalogue.
 */
export type CheckResult = 'up' | 'down' | 'new-key' | 'strange';

/** Asks the origin for its catalogue, and hands the store a newer one, or word that its own holds. */
export class CatalogueCheck {
  /** The last that the origin gave. A neighbour may have brought a newer one. */
  #last: { tag: string | null; number: number } | undefined;
  readonly #origin: Origin;
  readonly #catalogues: CatalogueStore;
  readonly #hasHttpCache: boolean;

  /** A browser's HTTP cache makes the request conditional by itself, and outlasts the worker. */
  constructor(origin: Origin, catalogues: CatalogueStore, { hasHttpCache = false } = {}) {
    this.#origin = origin;
    this.#catalogues = catalogues;
    this.#hasHttpCache = hasHttpCache;
  }

  /** Never rejects. */
  async run(): Promise<CheckResult> {
    // A neighbour's failed request can cause this one, so it goes without cookies where it can.
    const result = await this.#ask('omit').catch(() => 'down' as const);
    // A host that has come to want a cookie is not down. One that always did shares nothing.
    const mayWantCookie = result === 'strange' && this.#hasHttpCache && this.#catalogues.current;
    return mayWantCookie ? this.#ask('same-origin').catch(() => result) : result;
  }

  async #ask(credentials: 'omit' | 'same-origin'): Promise<CheckResult> {
    const catalogues = this.#catalogues;
    const last = this.#last;
    const askedAt = Date.now();
    const { response, chunks } = await this.#origin.open(OWN_PATHS.catalogue, {
      headers: last?.tag && !this.#hasHttpCache ? { 'if-none-match': last.tag } : {},
      cache: 'no-cache',
      credentials,
    });
    const text = await textOf(chunks, MAX_CATALOGUE_BYTES);
    const tag = response.headers.get('etag');
    if (last?.tag && (response.status === 304 || (response.ok && tag === last.tag))) {
      const { current } = catalogues;
      if (current?.number === last.number) await catalogues.keep(current, askedAt);
      return 'up';
    }
    if (!response.ok) return response.status < 500 ? 'strange' : 'down';
    const catalogue = await openCatalogue(catalogues.site, text);
    if (catalogue === 'bad-signature') return 'new-key';
    if (catalogue === 'malformed') return 'strange';
    // A format that is too new for this release is still the publisher's.
    if (catalogue !== 'unknown-format') await catalogues.keep(catalogue, askedAt);
    this.#last = { tag, number: catalogue === 'unknown-format' ? Infinity : catalogue.number };
    return 'up';
  }
}
