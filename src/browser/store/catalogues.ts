import { CatalogueStore } from '../../content/catalogue-store.ts';
import { Catalogue, verifyCatalogue } from '../../content/catalogue.ts';
import type { PublicKey } from '../../content/keys.ts';
import { documentPathOfUrl } from '../../content/paths.ts';
import type { DocumentRecord } from '../../content/record.ts';
import {
  isLater,
  recordIn,
  takeRelease,
  verdictOn,
  type Release,
  type Standing,
} from '../../core/catalogue/release.ts';
import type {
  CatalogueRow,
  Database,
  DocumentRow,
  Reading,
  StandingRow,
  Writing,
} from './database.ts';
import { readRows } from './rows.ts';
import { readSupersededState, supersede, Superseded, type SupersededState } from './superseded.ts';

type Held = Release<Catalogue>;
type Row = CatalogueRow & Partial<Pick<Held, 'retired'>>;
type Kept = [Held | undefined, SupersededState | undefined];

/** A browser's release. The worker and the leader each have one of these, over one database. */
export class Catalogues extends CatalogueStore {
  readonly superseded: Superseded;
  readonly #database: Database;

  constructor(database: Database, site: PublicKey, onChange?: () => void) {
    super(site);
    this.#database = database;
    this.superseded = new Superseded(database);
    this.onChange = onChange;
  }

  /** The record that answers a URL path from the site's root. */
  find(pathname: string): DocumentRecord | undefined {
    return this.current?.find(pathname) ?? this.get(documentPathOfUrl(pathname) ?? '');
  }

  /** Takes up what another tab or the worker has stored. */
  async load(): Promise<void> {
    const [stored, superseded] = await this.#database.read((transaction) =>
      Promise.all([this.#readLater(transaction), readSupersededState(transaction)]),
    );
    this.superseded.adopt(superseded);
    if (!stored) return;
    // A record that has rotted would have every honest neighbour taken for a liar.
    const verified = await verifyCatalogue(this.site, stored.catalogue.signed);
    if (typeof verified !== 'string')
      return this.adopt(!this.release || isLater(stored, this.release) ? stored : undefined);
    if (verified === 'unknown-format') return;
    const key = this.#keyOf(stored.catalogue.number);
    await this.#database.write((transaction) => transaction.objectStore('catalogues').delete(key));
  }

  /** Follows a change that the other of the two has stored already. Never rejects. */
  async follow({ number, ...told }: { number: number } & Partial<Standing>): Promise<void> {
    if (number !== this.number) await this.load().catch(() => undefined);
    if (this.current?.number !== number || told.vouchedAt === undefined) return;
    this.adopt(
      takeRelease(this.release, this.current, told.vouchedAt, Date.now(), told.confirmedAt),
    );
  }

  /** Stores the current one again, if the browser has cleared it away. */
  async restore(): Promise<void> {
    const { release } = this;
    if (!release) return;
    await this.#database.write(async (transaction) => {
      if ((await transaction.objectStore('catalogues').count(this.#keys)) === 0)
        await this.#put(transaction, release, true);
    });
  }

  async keep(catalogue: Catalogue, vouchedAt: number, confirmedAt?: number): Promise<void> {
    const after = (held: Held | undefined): Held | undefined =>
      takeRelease(held, catalogue, vouchedAt, Date.now(), confirmedAt);
    const expected = after(this.release);
    if (!expected) return;
    const writing = this.#database.write(async (transaction): Promise<Kept> => {
      const stored = await this.#readLater(transaction);
      const held = stored ?? this.release;
      const release = after(held);
      if (!release) return [stored, await readSupersededState(transaction)];
      const isNew = catalogue.number !== held?.catalogue.number;
      await this.#put(transaction, release, isNew);
      const ended = await applyToDocuments(transaction, release, true);
      if (!isNew && ended.length === 0) return [release, await readSupersededState(transaction)];
      return [release, await supersede(transaction, ended, held?.catalogue, catalogue)];
    });
    // On a full disk it holds in memory. The worker cannot see that, so what it supersedes goes.
    const keepUnstored = async (): Promise<Kept> => {
      const freeing = this.#database.write(async (transaction) => {
        const ended = await applyToDocuments(transaction, expected, false);
        return supersede(transaction, ended, undefined, catalogue);
      });
      return [expected, await freeing.catch(() => undefined)];
    };
    const [release, superseded] = await writing.catch(keepUnstored);
    if (superseded) this.superseded.adopt(superseded);
    this.adopt(release);
  }

  /** A renewal leaves the catalogue's large row alone. */
  async #put(transaction: Writing, release: Held, isNew: boolean): Promise<void> {
    const { catalogue, retired, ...standing } = release;
    const { number, signed } = catalogue;
    const rows = transaction.objectStore('catalogues');
    const row: Row = { signed, vouchedAt: standing.vouchedAt, retired };
    await Promise.all([
      isNew && rows.delete(this.#keys),
      isNew && rows.put(row, this.#keyOf(number)),
      rows.put({ ...standing, catalogue: { number } }, ['standing', this.site]),
    ]);
  }

  /** The number is in the key, so that a large row is read only when it is news. */
  #keyOf(number: number): string {
    return `${this.site} ${String(number).padStart(16, '0')}`;
  }

  get #keys(): IDBKeyRange {
    return IDBKeyRange.bound(this.site, this.#keyOf(Number.MAX_SAFE_INTEGER));
  }

  async #readLater(transaction: Reading | Writing): Promise<Held | undefined> {
    const rows = transaction.objectStore('catalogues');
    const [key, noted] = await Promise.all([
      rows.getKey(this.#keys),
      rows.get(['standing', this.site]) as Promise<StandingRow | undefined>,
    ]);
    const number = Number(String(key).slice(this.site.length));
    // A store from before there was such a row has none, or that of an earlier catalogue.
    const standing = noted?.catalogue?.number === number ? noted : undefined;
    const ranked = { vouchedAt: 0, ...standing, catalogue: { number } };
    if (key === undefined || (this.release && !isLater(ranked, this.release))) return undefined;
    const row = await rows.get(key);
    try {
      const { signed, vouchedAt, retired = new Map() } = row as Row;
      const catalogue = new Catalogue(signed);
      const held = { vouchedAt, ...standing, catalogue, retired: new Map(retired) };
      return catalogue.number === number && Number.isFinite(held.vouchedAt) ? held : undefined;
    } catch {
      // It is corrupt. The next catalogue takes its place.
      return undefined;
    }
  }
}

/** Renews the copies that still hold. The others' rows are deleted, and returned. */
async function applyToDocuments(
  transaction: Writing,
  release: Held,
  mayWrite: boolean,
): Promise<DocumentRow[]> {
  const { rows } = await readRows(transaction);
  const documents = transaction.objectStore('documents');
  const ended: DocumentRow[] = [];
  const now = Date.now();
  await Promise.all(
    rows.map(({ entry, record: own }) => {
      // A catalogue does not vouch for a sealed document, so it neither renews nor ends one.
      if (release.catalogue.admits(own)) return undefined;
      const verdict = verdictOn(release, entry, now);
      if (verdict.type === 'invalid') {
        ended.push({ entry, record: own });
        return documents.delete(entry.key);
      }
      const vouchedAt = Math.max(entry.vouchedAt, now - verdict.ageMs);
      const record = recordIn(release, entry.key, now) as DocumentRecord;
      const row = { record, entry: { ...entry, vouchedAt, ttlMs: verdict.ttlMs } };
      return mayWrite ? documents.put(row, entry.key) : undefined;
    }),
  );
  return ended;
}
