import { Catalogue, openCatalogue, type CatalogueFault } from '../trust/catalogue.ts';
import type { PublicKey } from '../trust/keys.ts';
import type { DocumentRecord } from '../trust/record.ts';
import type { CatalogueRow, Database, Writing } from './database.ts';
import { deleteDocument } from './rows.ts';

/** The newest catalogue that this browser has seen. It never goes back to an older one. */
export class Catalogues {
  current: Catalogue | undefined;
  /** When the origin gave out the current one. */
  vouchedAt = 0;
  readonly #database: Database;
  readonly #site: PublicKey;
  readonly #onNewer: () => void;

  constructor(database: Database, site: PublicKey, onNewer: () => void) {
    this.#database = database;
    this.#site = site;
    this.#onNewer = onNewer;
  }

  get number(): number {
    return this.current?.number ?? 0;
  }

  /** The record that a copy of this path must match. */
  get(path: string): DocumentRecord | undefined {
    return this.current?.get(path);
  }

  /** The record that answers a URL path from the site's root. */
  find(pathname: string): DocumentRecord | undefined {
    return this.current?.find(pathname);
  }

  /** Takes up what another tab or the worker has stored. */
  async load(): Promise<void> {
    const row = await this.#database.read((transaction) =>
      transaction.objectStore('catalogues').get(this.#site),
    );
    if (row) this.#adopt(new Catalogue(row.signed), row.vouchedAt);
  }

  /** Verifies a catalogue from anywhere, and keeps it if it is newer. */
  async offer(text: string, ageMs: number): Promise<CatalogueFault | undefined> {
    const catalogue = await openCatalogue(this.#site, text);
    if (typeof catalogue === 'string') return catalogue;
    if (catalogue.number <= this.number) return undefined;
    const row: CatalogueRow = { signed: catalogue.signed, vouchedAt: Date.now() - ageMs };
    try {
      await this.#database.write(async (transaction) => {
        const stored = await transaction.objectStore('catalogues').get(this.#site);
        if (stored && stored.signed.content.number >= catalogue.number) return;
        await transaction.objectStore('catalogues').put(row, this.#site);
        await applyToDocuments(transaction, catalogue, row.vouchedAt);
      });
    } catch {
      // With a full disk it still holds in memory, so that nothing superseded is served.
    }
    this.#adopt(catalogue, row.vouchedAt);
    return undefined;
  }

  #adopt(catalogue: Catalogue, vouchedAt: number): void {
    if (catalogue.number <= this.number) return;
    this.current = catalogue;
    this.vouchedAt = vouchedAt;
    this.#onNewer();
  }
}

/** Deletes what changed or was removed, and renews the rest. */
async function applyToDocuments(
  transaction: Writing,
  catalogue: Catalogue,
  vouchedAt: number,
): Promise<unknown> {
  const documents = transaction.objectStore('documents');
  return Promise.all(
    (await documents.getAll()).map(({ entry }) => {
      const record = catalogue.get(entry.key);
      if (record?.version !== entry.version) {
        return deleteDocument(transaction, entry.key, entry.version);
      }
      entry.vouchedAt = Math.max(entry.vouchedAt, vouchedAt);
      entry.ttlMs = record.ttlSeconds * 1000;
      return documents.put({ record, entry }, entry.key);
    }),
  );
}
