import { BACKGROUND_HEADER } from '../../src/browser/bridge/protocol.ts';
import type { Catalogues } from '../../src/browser/store/catalogues.ts';
import { urlPathOf } from '../../src/content/paths.ts';
import { targetOfKey } from '../../src/content/public-site.ts';
import { BLOCK_BYTES, isPublicCopy, type DocumentRecord } from '../../src/content/record.ts';
import { WANT } from '../../src/core/terminal/packet.ts';
import { escape } from '../routes/host-page.ts';
import type { SiteUrls } from '../site-urls.ts';
import type { Leader } from '../sources/leader.ts';
import type { Source } from '../sources/source.ts';
import type { WorkerStore } from '../sources/store.ts';

/** Each costs a read, for its title. */
const MAX_STORED = 100;
/** Each costs a search of the mesh. */
const MAX_SOUGHT = 24;
const SOUGHT_AT_ONCE = 4;
/** How long the mesh is left in peace, unless the neighbours change. */
const REST_MS = 60_000;

export interface PageListParts {
  urls: SiteUrls;
  catalogues: Catalogues;
  store: WorkerStore;
  leader: Leader;
  mayList(record: DocumentRecord): boolean;
}

/** Markup: a title's own entities are kept, and it can hold no tag. */
async function titleOf(source: Source | undefined): Promise<string | undefined> {
  const opening = await source?.blocks.next().catch(() => undefined);
  void source?.blocks.return(undefined);
  const text = new TextDecoder().decode(opening?.value?.subarray(0, 8192));
  return /<title[^>]*>([^<\ufffd]+)<\/title/i.exec(text)?.[1]?.trim();
}

/** The pages that can be opened in an outage, as the items of a list. */
export class PageLists {
  readonly #parts: PageListParts;
  #last: { items: Promise<string>; at: number; neighbours: number } | undefined;

  constructor(parts: PageListParts) {
    this.#parts = parts;
  }

  /** As markup: the title of the home page, or else the host's name. */
  async siteName(): Promise<string> {
    const { urls, store } = this.#parts;
    const home = (await store.rows()).find(({ record }) => record.path === '/');
    return (home && (await titleOf(await store.openAsStale(home, 0)))) || urls.root.hostname;
  }

  async stored(): Promise<string> {
    const { store } = this.#parts;
    const rows = (await store.rows()).filter(({ record }) => this.#isPage(record));
    const items = rows
      .slice(0, MAX_STORED)
      .map(async (row) => this.#item(row.record, await store.openAsStale(row, 0)));
    return (await Promise.all(items)).join('');
  }

  nearby(): Promise<string> {
    const { neighbours } = this.#parts.leader;
    const at = performance.now();
    if (this.#last?.neighbours !== neighbours || at - this.#last.at > REST_MS)
      this.#last = { items: this.#seek(), at, neighbours };
    return this.#last.items;
  }

  /** Neighbours tell only of their fresh copies, so those nearest to the home page are asked for too. */
  async #seek(): Promise<string> {
    const { urls, catalogues, store, leader } = this.#parts;
    const held = new Set((await store.rows()).map(({ record }) => record.path));
    const rankOf = (record: DocumentRecord): number =>
      leader.isListedNearby(record) ? 0 : record.path.split(/\/(?=.)|\?/).length;
    const records = [...(leader.neighbours > 0 ? (catalogues.current?.records ?? []) : [])]
      .filter(
        (record) => this.#isPage(record) && record.size <= BLOCK_BYTES && !held.has(record.path),
      )
      .sort((a, b) => rankOf(a) - rankOf(b))
      .slice(0, MAX_SOUGHT);
    const request = new Request(urls.root, { headers: { [BACKGROUND_HEADER]: '1' } });
    const items: string[] = [];
    const waiting = records.entries();
    const work = async (): Promise<void> => {
      for (const [at, record] of waiting) {
        const source = await leader.search({ record, first: 0, request }, { want: WANT.anyCopy });
        if (source) items[at] = await this.#item(record, source);
      }
    };
    await Promise.all(Array.from({ length: SOUGHT_AT_ONCE }, work));
    return items.join('');
  }

  #isPage(record: DocumentRecord): boolean {
    const { urls, catalogues, mayList } = this.#parts;
    const { path, headers } = record;
    const isAside =
      path === '/404.html' || path === catalogues.current?.signed.content.offline?.[0];
    const isOtherLanguage =
      isPublicCopy(record) && urls.recordOf(this.#urlOf(record))?.path !== path;
    return (
      /^text\/html/.test(headers['content-type'] ?? '') &&
      !isAside &&
      !isOtherLanguage &&
      mayList(record)
    );
  }

  #urlOf(record: DocumentRecord): URL {
    const { seal, path } = record;
    const target = seal ? path : isPublicCopy(record) ? targetOfKey(path) : urlPathOf(path);
    return new URL(`.${target}`, this.#parts.urls.root);
  }

  async #item(record: DocumentRecord, source: Source | undefined): Promise<string> {
    const { pathname, search } = this.#urlOf(record);
    return `<li><a href="${escape(pathname + search)}">${(await titleOf(source)) || escape(record.path)}</a>`;
  }
}
