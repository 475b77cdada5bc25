import type { Catalogues } from '../src/browser/store/catalogues.ts';
import type { DocumentRecord } from '../src/content/record.ts';
import { isOrdinaryHeader } from '../src/peer/origin/live-protocol.ts';

/** A store that has not opened by now is treated as empty, so that it cannot hang the site. */
const OPEN_MS = 2000;

/** Says which URLs are the site's, and which of them the publisher shares. */
export class SiteUrls {
  readonly root: URL;
  /** Resolves when the stored catalogue has been read, or could not be. */
  readonly loaded: Promise<void>;
  isLoaded = false;
  readonly #catalogues: Catalogues;

  constructor(root: URL, catalogues: Catalogues) {
    this.root = root;
    this.#catalogues = catalogues;
    const late = new Promise((resolve) => setTimeout(resolve, OPEN_MS));
    const loading = catalogues.load().catch(() => undefined);
    this.loaded = Promise.race([loading, late]).then(() => void (this.isLoaded = true));
  }

  /** With no catalogue that it has checked, the worker knows nothing of the site or of its origin. */
  get isUnknown(): boolean {
    return this.isLoaded && !this.#catalogues.current;
  }

  contains(url: URL): boolean {
    return url.href.startsWith(this.root.href);
  }

  /** The record of a URL that the catalogue lists. */
  recordOf(url: URL): DocumentRecord | undefined {
    if (!this.contains(url)) return this.#catalogues.current?.findForeign(url.href);
    return this.#catalogues.find(url.pathname.slice(this.root.pathname.length - 1));
  }

  /** Whether a URL is of a proxied site and may be shared, when asked for as `request` does. */
  isLive(url: URL, request?: Request): boolean {
    if (!this.contains(url) || !this.#catalogues.current?.maySeal(url.pathname)) return false;
    let isOrdinary = request?.headers.get('accept') !== 'text/event-stream';
    request?.headers.forEach((_value, name) => (isOrdinary &&= isOrdinaryHeader(name)));
    return isOrdinary;
  }
}
