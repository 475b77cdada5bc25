import type { Catalogues } from '../../../src/browser/store/catalogues.ts';
import { BoundedMap } from '../../../src/core/limits/bounded-map.ts';
import type { SiteUrls } from '../../site-urls.ts';
import type { WorkerStore } from '../../sources/store.ts';
import { keyOf } from './copies.ts';
import type { Visitor } from './visitor.ts';

/** Of a page or a style sheet, this many blocks are searched for a URL. */
const MAX_BLOCKS = 8;
const MAX_REDIRECTS = 64;

/** Says which of a live site's URLs a neighbour may hear of. Any other may hold a secret. */
export class PublicUrls {
  /** Where signed redirects have led. */
  readonly #targets = new BoundedMap<string, true>(MAX_REDIRECTS);
  /** A page's many requests all ask about that page. */
  #last: { version: string; text: Promise<string> } | undefined;
  readonly #catalogues: Catalogues;
  readonly #urls: SiteUrls;
  readonly #store: WorkerStore;
  readonly #visitor: Visitor;

  constructor(catalogues: Catalogues, urls: SiteUrls, store: WorkerStore, visitor: Visitor) {
    this.#catalogues = catalogues;
    this.#urls = urls;
    this.#store = store;
    this.#visitor = visitor;
  }

  noteRedirect(target: URL): void {
    this.#targets.set(keyOf(target), true);
  }

  /** The publisher allows it, or the part that could be secret stands in a signed document. */
  async has(url: URL, { referrer }: Request): Promise<boolean> {
    const { isPersonal } = this.#visitor;
    if (!isPersonal && this.#catalogues.current?.mayName(keyOf(url))) return true;
    if (this.#targets.has(keyOf(url))) return true;
    if (!referrer.startsWith(`${url.origin}/`)) return false;
    const text = await this.#textOf(new URL(referrer)).catch(() => '');
    return text.includes(isPersonal ? keyOf(url) : url.search);
  }

  async #textOf(url: URL): Promise<string> {
    const record = this.#urls.recordOf(url) ?? (await this.#store.sealed(keyOf(url)))?.record;
    if (!record) return '';
    const read = async (): Promise<string> => {
      const decoder = new TextDecoder();
      const parts: string[] = [];
      for await (const block of (await this.#store.open({ record, first: 0 }))?.blocks ?? []) {
        if (parts.push(decoder.decode(block, { stream: true })) === MAX_BLOCKS) break;
      }
      return parts.join('').replace(/&(amp|#0*38);/g, '&');
    };
    if (this.#last?.version !== record.version)
      this.#last = { version: record.version, text: read() };
    return this.#last.text;
  }
}
