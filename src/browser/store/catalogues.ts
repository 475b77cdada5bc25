import {
  Catalogue,
  openCatalogue,
  verifyCatalogue,
  type CatalogueFault,
} from '../../content/catalogue.ts';
import type { PublicKey } from '../../content/keys.ts';
import { documentPathOfUrl } from '../../content/paths.ts';
import type { DocumentRecord } from '../../content/record.ts';
import type { CatalogueRow, Database, DocumentRow, Reading, Writing } from './database.ts';
import { recordOf, releaseAfter, type Release } from './release.ts';
import { deleteDocument, readRows } from './rows.ts';

type Row = CatalogueRow & Partial<Pick<Release, 'retired'>>;

const rowOf = ({ catalogue, vouchedAt, retired }: Release): Row => ({
  signed: catalogue.signed,
  vouchedAt,
  retired,
});

/** The newest catalogue that this browser has seen. It never goes back to an older one. */
export class Catalogues {
  readonly site: PublicKey;
  #release: Release | undefined;
  readonly #database: Database;
  readonly #onNewer: () => void;

  constructor(database: Database, site: PublicKey, onNewer: () => void) {
    this.site = site;
    this.#database = database;
    this.#onNewer = onNewer;
  }

  get current(): Catalogue | undefined {
    return this.#release?.catalogue;
  }

  get number(): number {
    return this.current?.number ?? 0;
  }

  /** When the origin gave out the current one. */
  get vouchedAt(): number {
    return this.#release?.vouchedAt ?? 0;
  }

  /** The record that a copy of this path must match. It may be that of a retired asset. */
  get(path: string): DocumentRecord | undefined {
    return this.#release && recordOf(this.#release, path);
  }

  /** The record that answers a URL path from the site's root. */
  find(pathname: string): DocumentRecord | undefined {
    return this.current?.find(pathname) ?? this.get(documentPathOfUrl(pathname) ?? '');
  }

  /** Takes up what another tab or the worker has stored. */
  async load(): Promise<void> {
    const stored = await this.#database.read((transaction) => this.#readNewer(transaction));
    if (!stored) return;
    // A record that has rotted would have every honest neighbour taken for a liar.
    const verified = await verifyCatalogue(this.site, stored.catalogue.signed);
    if (typeof verified !== 'string') return this.#adopt(stored);
    if (verified === 'unknown-format') return;
    const key = this.#keyOf(stored.catalogue.number);
    await this.#database.write((transaction) => transaction.objectStore('catalogues').delete(key));
  }

  /** Stores the current one again, if the browser has cleared it away. */
  async restore(): Promise<void> {
    const release = this.#release;
    if (!release) return;
    await this.#database.write(async (transaction) => {
      const rows = transaction.objectStore('catalogues');
      if ((await rows.count()) === 0)
        await rows.put(rowOf(release), this.#keyOf(release.catalogue.number));
    });
  }

  /** Verifies a catalogue from anywhere, and keeps it if it is newer. */
  async offer(text: string, ageMs: number): Promise<CatalogueFault | undefined> {
    const catalogue = await openCatalogue(this.site, text);
    if (typeof catalogue === 'string') return catalogue;
    await this.keep(catalogue, Date.now() - ageMs);
    return undefined;
  }

  /** Takes up a verified catalogue, if it is newer. Never rejects. */
  async keep(catalogue: Catalogue, vouchedAt: number): Promise<void> {
    if (catalogue.number <= this.number) return;
    const writing = this.#database.write(async (transaction) => {
      const last = (await this.#readNewer(transaction)) ?? this.#release;
      if (last && last.catalogue.number >= catalogue.number) return last;
      const release = releaseAfter(last, catalogue, vouchedAt);
      const key = this.#keyOf(catalogue.number);
      const rows = transaction.objectStore('catalogues');
      await Promise.all([
        rows.delete(IDBKeyRange.bound(this.site, key)),
        rows.put(rowOf(release), key),
        applyToDocuments(transaction, release),
      ]);
      return release;
    });
    this.#adopt(await writing.catch(() => this.#keepUnstored(catalogue, vouchedAt)));
  }

  /** On a full disk it holds in memory. The worker cannot see that, so what it supersedes goes. */
  async #keepUnstored(catalogue: Catalogue, vouchedAt: number): Promise<Release> {
    const release = releaseAfter(this.#release, catalogue, vouchedAt);
    await this.#database
      .write((transaction) => deleteSuperseded(transaction, release))
      .catch(() => undefined);
    return release;
  }

  /** The number is in the key, so that a large row is read only when it is news. */
  #keyOf(number: number): string {
    return `${this.site} ${String(number).padStart(16, '0')}`;
  }

  async #readNewer(transaction: Reading | Writing): Promise<Release | undefined> {
    const after = this.current ? this.#keyOf(this.number + 1) : this.site;
    const newer = IDBKeyRange.bound(after, this.#keyOf(Number.MAX_SAFE_INTEGER));
    const cursor = await transaction.objectStore('catalogues').openCursor(newer);
    try {
      const { signed, vouchedAt, retired = new Map() } = cursor?.value as Row;
      const catalogue = new Catalogue(signed);
      const isSound = cursor?.key === this.#keyOf(catalogue.number) && Number.isFinite(vouchedAt);
      return isSound ? { catalogue, vouchedAt, retired: new Map(retired) } : undefined;
    } catch {
      // There is none, or it is corrupt. The next catalogue takes its place.
      return undefined;
    }
  }

  #adopt(release: Release): void {
    if (release.catalogue.number <= this.number) return;
    this.#release = release;
    this.#onNewer();
  }
}

/** Deletes what changed or was removed, and resolves to the rest with their new records. */
async function deleteSuperseded(transaction: Writing, release: Release): Promise<DocumentRow[]> {
  const kept: DocumentRow[] = [];
  const { rows } = await readRows(transaction);
  await Promise.all(
    rows.map(({ entry, record: own }) => {
      // A catalogue does not vouch for a sealed document, so it neither renews nor ends one.
      if (release.catalogue.admits(own)) return undefined;
      const record = recordOf(release, entry.key);
      if (record?.version === entry.version) return kept.push({ record, entry });
      return deleteDocument(transaction, entry.key, entry.version);
    }),
  );
  return kept;
}

async function applyToDocuments(transaction: Writing, release: Release): Promise<unknown> {
  const kept = await deleteSuperseded(transaction, release);
  return Promise.all(
    kept.map(({ record, entry }) => {
      entry.vouchedAt = Math.max(entry.vouchedAt, release.vouchedAt);
      entry.ttlMs = record.ttlSeconds * 1000;
      return transaction.objectStore('documents').put({ record, entry }, entry.key);
    }),
  );
}
