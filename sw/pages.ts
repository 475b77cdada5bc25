import type { Shown } from '../src/browser/bridge/protocol.ts';
import { OWN_PATHS } from '../src/content/paths.ts';
import type { SiteUrls } from './site-urls.ts';

/** A page asks where it came from as soon as it has loaded, so few need remembering. */
const MAX_PAGES = 64;

export const FROM_ORIGIN: Shown = { detail: 'origin', hops: 0, ageMs: 0 };

/** Where each open page came from. Null stands for a page that is no shared document. */
export class Pages {
  readonly #noted = new Map<string, Shown | null>();
  readonly #urls: SiteUrls;
  readonly #isApp: boolean;

  constructor(urls: SiteUrls, isApp: boolean) {
    this.#isApp = isApp;
    this.#urls = urls;
  }

  note(clientId: string, from: Shown | null | undefined): void {
    this.#noted.set(
      clientId,
      from
        ? {
            detail: from.detail,
            hops: from.hops,
            ageMs: from.ageMs,
            etag: from.etag,
            isPublic: from.isPublic,
          }
        : null,
    );
    const [oldest = ''] = this.#noted.keys();
    if (this.#noted.size > MAX_PAGES) this.#noted.delete(oldest);
  }

  /** A frame shows the page that was found for its host. */
  inherit(frameId: string, hostId: string): void {
    this.note(frameId, this.#noted.get(hostId));
  }

  /** A page that this worker did not serve came straight from the origin. */
  provenanceOf(client: Client): Shown | null {
    const noted = this.#noted.get(client.id);
    if (noted !== undefined) return noted;
    const url = new URL(client.url);
    if (url.href.startsWith(this.#urls.root.href + OWN_PATHS.folder))
      return { ...FROM_ORIGIN, detail: 'local' };
    const isShared = this.#urls.recordOf(url) || !this.#urls.knows(url) || this.#urls.isLive(url);
    return isShared || this.#isApp ? FROM_ORIGIN : null;
  }
}
