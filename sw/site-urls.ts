import type { Catalogues } from '../src/browser/store/catalogues.ts';
import { documentPathOfUrl } from '../src/content/paths.ts';
import {
  cleanQuery,
  inLanguage,
  languageFor,
  publicKeyOf,
  type PublicSite,
} from '../src/content/public-site.ts';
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

  get publicSite(): PublicSite | undefined {
    return this.#catalogues.current?.publicSite;
  }

  contains(url: URL): boolean {
    return url.href.startsWith(this.root.href);
  }

  /** The paths that decide whether a URL is listed. */
  pathsOf(url: URL): string[] {
    const { thirdParty } = this.#catalogues.current?.signed.content ?? {};
    if (!this.contains(url)) return [thirdParty?.[url.href.replace(/#.*/, '')] ?? []].flat();
    const { publicSite } = this;
    const key = publicSite && publicKeyOf(publicSite, url);
    if (key) return [inLanguage(key, languageFor(publicSite, navigator.languages)), key];
    const path = documentPathOfUrl(url.pathname.slice(this.root.pathname.length - 1));
    return path === undefined ? [] : [path, `${path}.html`];
  }

  /** Of a large catalogue, `recordOf` sees only the parts that have been read. */
  knows(url: URL): boolean {
    const { current } = this.#catalogues;
    return !current || this.pathsOf(url).every((path) => current.knows(path));
  }

  /** Reads the stored parts that tell of a URL. */
  async learn(url: URL): Promise<void> {
    await this.loaded;
    if (!this.knows(url)) await this.#catalogues.cover(this.pathsOf(url));
  }

  /** The record of a URL that the catalogue lists. */
  recordOf(url: URL): DocumentRecord | undefined {
    if (!this.contains(url)) return this.#catalogues.current?.findForeign(url.href);
    if (this.publicSite)
      return this.pathsOf(url)
        .map((key) => this.#catalogues.get(key))
        .find(Boolean);
    return this.#catalogues.find(url.pathname.slice(this.root.pathname.length - 1));
  }

  /** Less the query parameters that choose no document. */
  cleaned(url: URL): URL {
    const { publicSite } = this;
    return publicSite
      ? new URL(url.origin + url.pathname + cleanQuery(publicSite, url.search))
      : url;
  }

  /** Whether a URL is of a proxied site and may be shared, when asked for as `request` does. */
  isLive(url: URL, request?: Request): boolean {
    if (!this.contains(url) || !this.#catalogues.current?.maySeal(url.pathname)) return false;
    let isOrdinary = request?.headers.get('accept') !== 'text/event-stream';
    if (this.publicSite) return isOrdinary;
    request?.headers.forEach((_value, name) => (isOrdinary &&= isOrdinaryHeader(name)));
    return isOrdinary;
  }
}
