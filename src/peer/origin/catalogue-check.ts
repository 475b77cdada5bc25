import { randomToken } from '../../content/bytes.ts';
import type { CatalogueStore } from '../../content/catalogue-store.ts';
import {
  MAX_CATALOGUE_BYTES,
  openCatalogue,
  type Catalogue,
  type CatalogueFault,
} from '../../content/catalogue.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import { isRolledBack } from '../../core/catalogue/release.ts';
import { textOf, type Origin } from './origin.ts';

/**
 * Only the publisher's signed bytes are `up`, since a captive portal has none. `new-key`: a
 * catalogue under another key. `strange`: an answer that is no catalogue.
 */
export type CheckResult = 'up' | 'down' | 'new-key' | 'strange';

interface Served {
  /** Undefined if it is not one to keep. */
  catalogue: Catalogue | undefined;
  askedAt: number;
  /** When a cache in front of the origin got it. */
  confirmedAt: number;
  headers: Headers;
}

/** Where the origin has its catalogue, and how that is read. */
export interface CatalogueFile {
  path: string;
  /** `later`: it is the publisher's, but cannot be taken yet. */
  open(text: string): Promise<Catalogue | CatalogueFault | 'later'>;
  /** Runs before the store is given it. */
  prepare?(catalogue: Catalogue): Promise<unknown>;
}

/** Asks the origin for its catalogue, and hands the store a newer one, or word that its own holds. */
export class CatalogueCheck {
  /** The last that the origin gave. A neighbour may have brought a newer one. */
  #last: { tag: string | null; number: number } | undefined;
  /** Of the catalogue's file, when it was last looked into. */
  #date: number | undefined;
  readonly #origin: Origin;
  readonly #catalogues: CatalogueStore;
  readonly #hasHttpCache: boolean;
  /** A host that has no head, as after an upload that left it out, may still have the whole. */
  readonly #files: CatalogueFile[];
  #file: CatalogueFile;

  /** A browser's HTTP cache makes the request conditional by itself, and outlasts the worker. */
  constructor(
    origin: Origin,
    catalogues: CatalogueStore,
    {
      hasHttpCache = false,
      file,
    }: { hasHttpCache?: boolean; file?: CatalogueFile | undefined } = {},
  ) {
    const whole: CatalogueFile = {
      path: OWN_PATHS.catalogue,
      open: (text) => openCatalogue(catalogues.site, text),
    };
    this.#files = file ? [file, whole] : [whole];
    this.#file = whole;
    this.#origin = origin;
    this.#catalogues = catalogues;
    this.#hasHttpCache = hasHttpCache;
  }

  /** The origin last gave an older catalogue than the store has. It lags, or has been rolled back. */
  get isBehind(): boolean {
    return (this.#last?.number ?? Infinity) < this.#catalogues.number;
  }

  /** Never rejects. */
  async run(): Promise<CheckResult> {
    for (this.#file of this.#files) {
      const result = await this.#askEitherWay();
      if (result !== 'strange') return result;
    }
    return 'strange';
  }

  async #askEitherWay(): Promise<CheckResult> {
    // A neighbour's failed request can cause this one, so it goes without cookies where it can.
    const result = await this.#ask('omit').catch(() => 'down' as const);
    // A host that has come to want a cookie is not down. One that always did shares nothing.
    const mayWantCookie = result === 'strange' && this.#hasHttpCache && this.#catalogues.current;
    return mayWantCookie ? this.#ask('same-origin').catch(() => result) : result;
  }

  async #ask(credentials: 'omit' | 'same-origin'): Promise<CheckResult> {
    const tag = this.#hasHttpCache ? undefined : this.#last?.tag;
    const headers: Record<string, string> = tag ? { 'if-none-match': tag } : {};
    let served = await this.#fetch({ headers, cache: 'no-cache', credentials });
    if (typeof served === 'object' && (await this.#mayBeOutdated(served, credentials)))
      served = await this.#fetch({ cache: 'reload', credentials });
    if (typeof served === 'string') return served;
    if (!this.isBehind) await this.#keep(served);
    const { release } = this.#catalogues;
    if (release && this.isBehind && isRolledBack(release, served.confirmedAt, Date.now())) {
      // No cache has this address, so the answer is the host's own.
      const query = `?${randomToken(9)}`;
      const again = await this.#fetch({ cache: 'no-store', credentials }, query);
      if (typeof again === 'object') await this.#keep(again);
    }
    return 'up';
  }

  async #fetch(init: RequestInit, query = ''): Promise<Served | Exclude<CheckResult, 'up'>> {
    const { current } = this.#catalogues;
    const last = this.#last;
    const askedAt = Date.now();
    const { response, chunks } = await this.#origin.open(this.#file.path + query, init);
    const { ok, status, headers } = response;
    const text = await textOf(chunks, MAX_CATALOGUE_BYTES);
    const confirmedAt = askedAt - 1000 * (Number(headers.get('age')) || 0);
    const tag = headers.get('etag');
    const isSame = !query && last?.tag && (status === 304 || (ok && tag === last.tag));
    // What the store refused before, it may take now.
    const isKnown = isSame && (status === 304 || last.number <= (current?.number ?? 0));
    if (!isKnown && !ok) return status < 500 && status !== 429 ? 'strange' : 'down';
    const renewed = current?.number === last?.number ? current : undefined;
    const opened = isKnown ? renewed : await this.#file.open(text);
    if (opened === 'bad-signature') return 'new-key';
    if (opened === 'malformed') return 'strange';
    // A format that is too new for this release is still the publisher's.
    const catalogue = typeof opened === 'string' ? undefined : opened;
    if (!isKnown) this.#last = { tag, number: catalogue?.number ?? Infinity };
    const served = { catalogue, askedAt, confirmedAt, headers };
    return served;
  }

  async #keep({ catalogue, askedAt, confirmedAt }: Served): Promise<void> {
    if (!catalogue) return;
    await this.#file.prepare?.(catalogue);
    await this.#catalogues.keep(catalogue, askedAt, confirmedAt);
  }

  /**
   * A host that goes by dates alone calls an older file unchanged, and the browser's cache then gives
   * the newer one. A catalogue's number is the time of its build, so an earlier date is suspect.
   */
  async #mayBeOutdated(
    { catalogue, headers }: Served,
    credentials: 'omit' | 'same-origin',
  ): Promise<boolean> {
    if (!this.#hasHttpCache || !headers.has('last-modified') || headers.has('etag')) return false;
    const init = { method: 'HEAD', cache: 'no-store', credentials } as const;
    const { response } = await this.#origin.open(this.#file.path, init);
    const date = Date.parse(response.headers.get('last-modified') ?? '');
    const isSuspect = date !== this.#date && date + 1000 < (catalogue?.number ?? 0);
    this.#date = date;
    return isSuspect;
  }
}
