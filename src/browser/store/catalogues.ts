import { CatalogueStore } from '../../content/catalogue-store.ts';
import { Catalogue, verifyCatalogue } from '../../content/catalogue.ts';
import type { PublicKey } from '../../content/keys.ts';
import { documentPathOfUrl } from '../../content/paths.ts';
import type { DocumentRecord } from '../../content/record.ts';
import { recordIn, takeRelease, verdictOn, type Release } from '../../core/catalogue/release.ts';
import type { CatalogueRow, Database, Reading, Writing } from './database.ts';
import { deleteDocument, readRows } from './rows.ts';

type Held = Release<Catalogue>;
type Row = CatalogueRow & Partial<Pick<Held, 'retired'>>;

const rowOf = ({ catalogue, vouchedAt, retired }: Held): Row => ({
  signed: catalogue.signed,
  vouchedAt,
  retired,
});

/** A browser's release. The worker and the leader each have one of these, over one database. */
export class Catalogues extends CatalogueStore {
  readonly #database: Database;

  constructor(database: Database, site: PublicKey, onChange?: () => void) {
    super(site);
    this.#database = database;
    this.onChange = onChange;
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
    if (typeof verified !== 'string')
      return this.adopt(verified.number > this.number ? stored : undefined);
    if (verified === 'unknown-format') return;
    const key = this.#keyOf(stored.catalogue.number);
    await this.#database.write((transaction) => transaction.objectStore('catalogues').delete(key));
  }

  /** Follows a change that the other of the two has stored already. Never rejects. */
  async follow({ number, vouchedAt }: { number: number; vouchedAt?: number }): Promise<void> {
    if (number > this.number) await this.load().catch(() => undefined);
    if (this.current?.number === number && vouchedAt !== undefined)
      this.adopt(takeRelease(this.release, this.current, vouchedAt, Date.now()));
  }

  /** Stores the current one again, if the browser has cleared it away. */
  async restore(): Promise<void> {
    const { release } = this;
    if (!release) return;
    await this.#database.write(async (transaction) => {
      const rows = transaction.objectStore('catalogues');
      if ((await rows.count()) === 0)
        await rows.put(rowOf(release), this.#keyOf(release.catalogue.number));
    });
  }

  async keep(catalogue: Catalogue, vouchedAt: number): Promise<void> {
    const after = (held: Held | undefined): Held | undefined =>
      takeRelease(held, catalogue, vouchedAt, Date.now());
    const expected = after(this.release);
    if (!expected) return;
    const writing = this.#database.write(async (transaction) => {
      const stored = await this.#readNewer(transaction);
      const held = stored ?? this.release;
      const release = after(held);
      if (!release) return stored;
      const key = this.#keyOf(catalogue.number);
      const rows = transaction.objectStore('catalogues');
      // A renewal leaves the catalogue's large row alone, since the copies carry their own times.
      if (catalogue.number !== held?.catalogue.number)
        await Promise.all([
          rows.delete(IDBKeyRange.bound(this.site, key)),
          rows.put(rowOf(release), key),
        ]);
      await applyToDocuments(transaction, release, true);
      return release;
    });
    // On a full disk it holds in memory. The worker cannot see that, so what it supersedes goes.
    const keepUnstored = async (): Promise<Held> => {
      await this.#database
        .write((transaction) => applyToDocuments(transaction, expected, false))
        .catch(() => undefined);
      return expected;
    };
    this.adopt(await writing.catch(keepUnstored));
  }

  /** The number is in the key, so that a large row is read only when it is news. */
  #keyOf(number: number): string {
    return `${this.site} ${String(number).padStart(16, '0')}`;
  }

  async #readNewer(transaction: Reading | Writing): Promise<Held | undefined> {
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
}

async function applyToDocuments(
  transaction: Writing,
  release: Held,
  mayWrite: boolean,
): Promise<unknown> {
  const { rows } = await readRows(transaction);
  const now = Date.now();
  return Promise.all(
    rows.map(({ entry, record: own }) => {
      // A catalogue does not vouch for a sealed document, so it neither renews nor ends one.
      if (release.catalogue.admits(own)) return undefined;
      const verdict = verdictOn(release, entry, now);
      if (verdict.type === 'invalid') return deleteDocument(transaction, entry.key, entry.version);
      const vouchedAt = Math.max(entry.vouchedAt, now - verdict.ageMs);
      const record = recordIn(release, entry.key, now) as DocumentRecord;
      const row = { record, entry: { ...entry, vouchedAt, ttlMs: verdict.ttlMs } };
      return mayWrite ? transaction.objectStore('documents').put(row, entry.key) : undefined;
    }),
  );
}
