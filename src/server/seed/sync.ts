import { entryOf, type Copy } from '../../core/document.ts';
import { ArrivingBody } from '../../peer/transfer/body.ts';
import { askProxy, type ProxyStatus } from '../../peer/origin/live-protocol.ts';
import type { Peer } from '../../peer/peer.ts';
import { vouchedCopy, type Origin } from '../../peer/origin/origin.ts';
import { verifiedBlocks } from '../../content/blocks.ts';
import type { Bytes } from '../../content/bytes.ts';
import type { DocumentRecord } from '../../content/record.ts';
import { isSealed } from '../../content/seal.ts';
import { textOf } from '../publish/encoding.ts';
import { causeOf, codeOf, type Warn } from '../failure.ts';
import { inParallel } from '../files/long-work.ts';
import { linksIn } from '../publish/references.ts';
import type { Disk } from './disk.ts';
import type { SeedCatalogues } from './catalogues.ts';

const DOWNLOADS_AT_ONCE = 4;
/** A live site may have no end of URLs, as a calendar has. */
const MAX_CRAWLED = 10_000;
/** A live site is walked again no more often than this, since each stale page reaches its server. */
const CRAWL_MS = 300_000;

export interface SeedSyncParts {
  root: URL;
  origin: Origin;
  catalogues: SeedCatalogues;
  disk: Disk;
  peer(): Peer;
  signal: AbortSignal;
  warn: Warn;
}

async function* until(signal: AbortSignal, blocks: AsyncGenerator<Bytes>): AsyncGenerator<Bytes> {
  for await (const block of blocks) {
    if (signal.aborted) throw new Error('The seed has stopped.');
    yield block;
  }
}

/** Keeps a seed's disk whole: from the origin while it answers, and otherwise from the mesh. */
export class SeedSync {
  /** Of a live site: the keys that links lead to from its home page. */
  readonly crawled = new Set<string>();
  readonly #parts: SeedSyncParts;
  readonly #downloads = new Map<string, Promise<Copy | undefined>>();
  #crawledAt = -Infinity;

  constructor(parts: SeedSyncParts) {
    this.#parts = parts;
  }

  /** The documents of the catalogue that have a body. */
  get listed(): DocumentRecord[] {
    const records = [...(this.#parts.catalogues.current?.records ?? [])];
    return records.filter(({ headers }) => headers.location === undefined);
  }

  /** Never rejects. */
  async fill(): Promise<void> {
    const { catalogues, peer, signal } = this.#parts;
    const get = async (record: DocumentRecord): Promise<void> => {
      if (signal.aborted || this.#holds(record)) return;
      if (peer().hasUplink && (await this.download(record))) return;
      if (await this.#hasRoomFor(record)) await this.#seek(record);
    };
    await inParallel(
      this.listed.filter((record) => !this.#holds(record)),
      get,
      DOWNLOADS_AT_ONCE,
    );
    const isDue = performance.now() - this.#crawledAt > CRAWL_MS;
    const { live } = catalogues.current?.signed.content ?? {};
    if (live && !live.public && peer().hasUplink && isDue) await this.#crawl();
  }

  /** Straight to the disk, once however many ask. Never rejects. */
  download(record: DocumentRecord, ageMs = 0): Promise<Copy | undefined> {
    const name = `${record.version} ${record.path}`;
    const download =
      this.#downloads.get(name) ??
      this.#download(record, ageMs)
        .catch((error: unknown) => {
          if (codeOf(error)) this.#parts.warn(`Cannot store ${record.path}: ${causeOf(error)}.`);
          return undefined;
        })
        .finally(() => this.#downloads.delete(name));
    this.#downloads.set(name, download);
    return download;
  }

  /** For a neighbour that asks for any URL of a live site. Never rejects. */
  async relay(key: string): Promise<Copy | undefined> {
    const { record, ageMs } = (await this.#ask(key)) ?? {};
    const blocks = record?.status === 200 ? await this.#parts.origin.document(record) : 'down';
    if (!record || typeof blocks === 'string') return undefined;
    return { ...vouchedCopy(record, ageMs), body: new ArrivingBody(record, blocks) };
  }

  #holds({ path, version }: DocumentRecord): boolean {
    return this.#parts.peer().driver.cache.entries.get(path)?.version === version;
  }

  async #hasRoomFor(record: DocumentRecord): Promise<boolean> {
    const { disk, warn } = this.#parts;
    if (await disk.hasRoomFor(record)) return true;
    warn(
      'The disk is full, so the seed leaves out what does not fit. Free some space to let it go on.',
    );
    return false;
  }

  async #download(record: DocumentRecord, ageMs: number): Promise<Copy | undefined> {
    const { disk, catalogues, peer, signal } = this.#parts;
    const copy = vouchedCopy(record, ageMs);
    const entry = entryOf(copy, Date.now(), 1);
    if (this.#holds(record)) await disk.saveRow({ record, entry });
    else {
      const blocks = (await this.#hasRoomFor(record)) && (await this.#blocksOf(record));
      if (!blocks) return undefined;
      await disk.write(record, entry, until(signal, blocks));
    }
    if (signal.aborted) return undefined;
    if (!isSealed(record) && catalogues.get(record.path)?.version !== record.version) {
      return disk.remove(record.path, record.version).then(() => undefined);
    }
    peer().obtained(copy, isSealed(record) ? record : undefined);
    return copy;
  }

  async #blocksOf(record: DocumentRecord): Promise<AsyncGenerator<Bytes> | undefined> {
    const { origin, warn } = this.#parts;
    if (record.size === 0) return verifiedBlocks(record, []);
    const answer = await origin.document(record);
    if (answer === 'different') warn(`The host does not serve ${record.path} as it was signed.`);
    return typeof answer === 'string' ? undefined : answer;
  }

  #seek({ path }: DocumentRecord): Promise<unknown> | undefined {
    const { driver } = this.#parts.peer();
    if (driver.links.size === 0 || driver.isStopped) return undefined;
    return new Promise((respond) => driver.request(path, 'stale', { promise() {}, respond }));
  }

  #ask(key: string): Promise<ProxyStatus | undefined> {
    const { origin, catalogues, root } = this.#parts;
    return askProxy(origin, catalogues.site, new URL(root.origin + key), 'current').catch(
      () => undefined,
    );
  }

  /** The proxy fetches no unknown query on a stranger's word, so the seed opens the link as a visitor. */
  async #follow(key: string): Promise<ProxyStatus | undefined> {
    const status = await this.#ask(key);
    if (!status || status.record || !key.includes('?')) return status;
    const { origin, root } = this.#parts;
    await origin
      .open(new URL(root.origin + key), { redirect: 'manual' })
      .then(({ response }) => response.body?.cancel())
      .catch(() => undefined);
    return this.#ask(key);
  }

  async #crawl(): Promise<void> {
    const { root, catalogues, signal } = this.#parts;
    this.#crawledAt = performance.now();
    const found = new Set(['/']);
    const visit = async (key: string): Promise<void> => {
      const { record, ageMs } = (signal.aborted ? undefined : await this.#follow(key)) ?? {};
      if (!record) return;
      this.crawled.add(key);
      if (!(await this.download(record, ageMs))) return;
      for (const { origin, pathname, search } of await this.#linksOf(record).catch(() => [])) {
        const isOurs = origin === root.origin && catalogues.current?.maySeal(pathname);
        if (isOurs && found.size < MAX_CRAWLED) found.add(pathname + search);
      }
    };
    for (let done = 0; done < found.size;) {
      const round = [...found].slice(done);
      done = found.size;
      await inParallel(round, visit, DOWNLOADS_AT_ONCE);
    }
    for (const key of this.crawled) if (!found.has(key)) this.crawled.delete(key);
  }

  async #linksOf(record: DocumentRecord): Promise<URL[]> {
    const { root, disk } = this.#parts;
    const { location, 'content-type': type = '' } = record.headers;
    if (location !== undefined) return [new URL(location, root)];
    if (!/^text\/(html|css)/.test(type)) return [];
    const blocks: Bytes[] = [];
    for await (const block of disk.blocks(record)) blocks.push(block);
    return linksIn(textOf(Buffer.concat(blocks)), type, root.origin + record.path);
  }
}
