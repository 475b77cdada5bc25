import { fstatSync, type BigIntStats } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { signCatalogue, type Catalogue } from '../trust/catalogue.ts';
import type { Staff } from '../trust/delegation.ts';
import type { Signer } from '../trust/keys.ts';
import { matches } from '../trust/path-patterns.ts';
import { documentPathOfUrl } from '../trust/paths.ts';
import { nextCatalogueNumber, numberPathOf } from './catalogue-number.ts';
import { documentsOf, type Freshness, type SiteDocument } from './documents.ts';
import { causeOf, codeOf, type Warn } from './failure.ts';
import { hashFile, type HashedFile } from './hash-file.ts';
import { SourceChanged, stampOf } from './source-file.ts';
import { walk, WELL_KNOWN, type FoundFile } from './walk.ts';

/** More hides the wait for each read and digest; fewer holds less memory and fewer files open. */
const FILES_AT_ONCE = 16;

export interface PublisherOptions {
  folder: string;
  signer: Signer;
  keyPath: string;
  freshness: Freshness;
  /** Patterns of the paths that every phone should hold. */
  essential?: string[] | undefined;
  /** No file that holds one of these is published. */
  secrets: readonly Buffer[];
  /** URL paths that Hopcache answers itself. */
  reserved: ReadonlySet<string>;
  /** The same object for as long as nothing in it changes. */
  staff?(): Staff | undefined;
  warn: Warn;
  onCatalogue(catalogue: Catalogue): void;
}

/** These speak for the host at this moment, as an ACME challenge does, so no peer answers them. */
const isShared = (path: string): boolean => !`${path}/`.startsWith(`/${WELL_KNOWN}/`);

/** A log of ours in the folder, such as nohup.out, would be signed anew for each line about it. */
function ownOutputs(): BigIntStats[] {
  return [1, 2].map((fd) => fstatSync(fd, { bigint: true })).filter((stats) => stats.isFile());
}

/** Keeps a folder's catalogue in step with its files. */
export class Publisher {
  readonly #options: PublisherOptions;
  #files = new Map<string, HashedFile>();
  /** The stamps of files that must not be served, so that they are not read on every scan. */
  #refused = new Map<string, string>();
  #documents = new Map<string, SiteDocument>();
  #catalogue: Catalogue | undefined;
  #running: Promise<unknown> = Promise.resolve();
  #queued: Promise<boolean> | undefined;

  constructor(options: PublisherOptions) {
    this.#options = options;
  }

  get catalogue(): Catalogue {
    if (!this.#catalogue) throw new Error('The folder has not been scanned yet.');
    return this.#catalogue;
  }

  find(pathname: string): SiteDocument | undefined {
    const path = this.catalogue.find(pathname)?.path ?? documentPathOfUrl(pathname);
    return path === undefined ? undefined : this.#documents.get(path);
  }

  /** Resolves, to whether any file changed, after a scan that began no earlier than this call. */
  refresh(): Promise<boolean> {
    return (this.#queued ??= this.#inTurn(() => {
      this.#queued = undefined;
      return this.#scan();
    }));
  }

  /** Signs a change of staff. It reads no file, so a revocation does not wait for a missing folder. */
  refreshStaff(): Promise<void> {
    return this.#inTurn(() => this.#publish(this.#files));
  }

  /** Makes the next scan read this document's file again, even if its stamp is the same. */
  distrust({ source }: SiteDocument): void {
    if (source) source.stamp = '';
  }

  async settled(): Promise<void> {
    await this.#running;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#running.then(work);
    this.#running = result.catch(() => undefined);
    return result;
  }

  async #scan(): Promise<boolean> {
    const candidates = await this.#candidates();
    const results = new Map<FoundFile, HashedFile | undefined>();
    const waiting = candidates.values();
    const readers = Array.from({ length: FILES_AT_ONCE }, async () => {
      for (const found of waiting) results.set(found, await this.#current(found));
    });
    await Promise.all(readers);

    const files = new Map<string, HashedFile>();
    let changed = false;
    for (const found of candidates) {
      const file = results.get(found);
      if (file) files.set(found.name, file);
      changed ||= file !== this.#files.get(found.name);
    }
    // Builds empty their output first. To sign that would clear the site from every browser.
    if (files.size === 0 && this.#files.size > 0) throw new Error('it is empty');
    if (this.#catalogue && !changed && files.size === this.#files.size) return false;
    await this.#publish(files);
    return true;
  }

  async #candidates(): Promise<FoundFile[]> {
    const { folder, keyPath, reserved, warn } = this.#options;
    const ownFiles = await Promise.all(
      [keyPath, numberPathOf(keyPath)].map((path) => realpath(path).catch(() => path)),
    );
    const outputs = ownOutputs();
    return (await walk(folder, warn)).filter(({ name, location, stats }) => {
      if (reserved.has(name)) warn(`Skipped ${name}: Hopcache uses that path. Rename the file.`);
      const isOutput = outputs.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino);
      return !reserved.has(name) && !ownFiles.includes(location) && !isOutput;
    });
  }

  /** Hashes a file only if it has changed. Resolves to undefined if it cannot be served. */
  async #current(found: FoundFile): Promise<HashedFile | undefined> {
    const known = this.#files.get(found.name);
    const stamp = stampOf(found.stats);
    if (known?.source.stamp === stamp && known.source.location === found.location) return known;
    if (this.#refused.get(found.name) === stamp) return undefined;
    try {
      return await hashFile(found, this.#options.secrets);
    } catch (error) {
      // It is being written. Its record stands until the next scan, but no request gets the bytes.
      if (error instanceof SourceChanged || codeOf(error) === 'ENOENT') return known;
      // A system error, such as too many open files, may pass.
      if (!codeOf(error)) this.#refused.set(found.name, stamp);
      this.#options.warn(`Skipped ${found.name}: ${causeOf(error)}.`);
      return undefined;
    }
  }

  async #publish(files: Map<string, HashedFile>): Promise<void> {
    const { signer, keyPath, freshness, essential = [], warn, onCatalogue } = this.#options;
    const documents = await documentsOf(files, freshness, warn);
    const records = [...documents.values()]
      .map((document) => document.record)
      .filter((record) => isShared(record.path));
    for (const pattern of essential) {
      if (records.some(({ path }) => matches(pattern, path))) continue;
      warn(`No document matches the essential path ${pattern}.`);
    }
    const previous = this.#catalogue;
    const staff = this.#options.staff?.();
    const isSame =
      previous?.signed.content.records.length === records.length &&
      previous.signed.content.staff === staff &&
      records.every((record) => previous.get(record.path)?.version === record.version);
    if (!isSame) {
      const number = await nextCatalogueNumber(keyPath, previous?.number ?? 0, warn);
      this.#catalogue = await signCatalogue(signer, number, records, staff, essential);
    }
    this.#files = files;
    this.#documents = documents;
    if (!isSame) onCatalogue(this.catalogue);
  }
}
