import { CatalogueStore } from '../../content/catalogue-store.ts';
import {
  Catalogue,
  verifyCatalogue,
  type CatalogueFault,
  type SignedCatalogue,
} from '../../content/catalogue.ts';
import { headOf, verifyHead, wholeOf, type SignedHead } from '../../content/parts/head.ts';
import { PartialCatalogue } from '../../content/parts/partial.ts';
import { treeOf, type Part } from '../../content/parts/tree.ts';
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
import { settleParts, StoredParts } from './parts.ts';
import { readRows } from './rows.ts';
import { readSupersededState, supersede, Superseded, type SupersededState } from './superseded.ts';

type Held = Release<Catalogue>;
type Row = CatalogueRow & Partial<Pick<Held, 'retired'>>;
type Kept = [Held | undefined, SupersededState | undefined];

/** What goes into the store for a catalogue. */
interface Form {
  row: { signed: SignedCatalogue } | { head: SignedHead };
  /** Of all its parts, if they are known. */
  names: string[] | undefined;
  parts?: Map<string, Part>;
}

/**
 * A browser's release. The worker and the leader each have one of these, over one database. Of a large
 * catalogue the worker reads only the parts that it needs, while the leader takes it whole or not at all.
 */
export class Catalogues extends CatalogueStore {
  readonly superseded: Superseded;
  readonly parts: StoredParts;
  readonly #database: Database;
  readonly #isLazy: boolean;
  #loading: Promise<unknown> = Promise.resolve();

  constructor(database: Database, site: PublicKey, onChange?: () => void, { isLazy = false } = {}) {
    super(site);
    this.#database = database;
    this.#isLazy = isLazy;
    this.superseded = new Superseded(database);
    this.parts = new StoredParts(database);
    this.onChange = onChange;
  }

  /** The record that answers a URL path from the site's root. */
  find(pathname: string): DocumentRecord | undefined {
    return this.current?.find(pathname) ?? this.get(documentPathOfUrl(pathname) ?? '');
  }

  /** Reads the stored parts that tell of these paths. Resolves to whether it then knows them all. */
  async cover(paths: string[]): Promise<boolean> {
    for (let tried; this.current !== tried;) {
      tried = this.current;
      const isCovered =
        !(tried instanceof PartialCatalogue) || (await tried.cover(paths, this.parts.read));
      if (isCovered && tried === this.current) return true;
      // The leader may have stored a newer one, and deleted this one's parts.
      if (!isCovered) await this.load().catch(() => undefined);
    }
    return !this.current;
  }

  /** Takes up what another tab or the worker has stored. */
  load(): Promise<void> {
    const loading = this.#loading.then(() => this.#load());
    this.#loading = loading.catch(() => undefined);
    return loading;
  }

  async #load(): Promise<void> {
    const [stored, superseded] = await this.#database.read((transaction) =>
      Promise.all([this.#readLater(transaction), readSupersededState(transaction)]),
    );
    this.superseded.adopt(superseded);
    if (!stored) return;
    // A record that has rotted would have every honest neighbour taken for a liar.
    const catalogue = await this.#verified(stored.catalogue);
    if (typeof catalogue === 'object') {
      if (!this.release || isLater(stored, this.release)) this.adopt({ ...stored, catalogue });
    } else if (catalogue !== 'unknown-format' && catalogue !== 'incomplete') {
      const key = this.#keyOf(stored.catalogue.number);
      await this.#database.write((transaction) =>
        transaction.objectStore('catalogues').delete(key),
      );
    }
  }

  async #verified(stored: Catalogue): Promise<Catalogue | CatalogueFault | 'incomplete'> {
    if (!(stored instanceof PartialCatalogue)) return verifyCatalogue(this.site, stored.signed);
    const head = await verifyHead(this.site, stored.head);
    if (typeof head === 'string') return head;
    if (this.#isLazy) return stored;
    const isWhole = async (): Promise<boolean> =>
      (await this.parts.wholeNumber()) === stored.number;
    if (!(await isWhole())) return 'incomplete';
    const records = await stored.readAll(this.parts.read);
    if (records) return new Catalogue(wholeOf(head, records));
    if (await isWhole()) await this.parts.discard();
    return 'incomplete';
  }

  /** For when the last parts of the current one have been stored. Resolves to whether it is now whole. */
  settleParts({ number }: Catalogue, names: string[]): Promise<boolean> {
    return this.#database.write(async (transaction) => {
      const isStored = await transaction.objectStore('catalogues').count(this.#keyOf(number));
      return isStored > 0 && settleParts(transaction, number, names);
    });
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
    const form = await this.#formOf(release.catalogue);
    await this.#database.write(async (transaction) => {
      if ((await transaction.objectStore('catalogues').count(this.#keys)) === 0)
        await this.#put(transaction, release, form);
    });
  }

  async keep(catalogue: Catalogue, vouchedAt: number, confirmedAt?: number): Promise<void> {
    const after = (held: Held | undefined): Held | undefined =>
      takeRelease(held, catalogue, vouchedAt, Date.now(), confirmedAt);
    const expected = after(this.release);
    if (!expected) return;
    const form = await this.#formOf(catalogue);
    const writing = this.#database.write(async (transaction): Promise<Kept> => {
      let stored = await this.#readLater(transaction);
      if (stored?.catalogue.number === catalogue.number) {
        // The worker may have only its head so far.
        if (form.parts) await this.#put(transaction, stored, form);
        stored = { ...stored, catalogue };
      }
      const held = stored ?? this.release;
      const release = after(held);
      if (!release) return [stored, await readSupersededState(transaction)];
      const isNew = catalogue.number !== held?.catalogue.number;
      await this.#put(transaction, release, isNew ? form : undefined);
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
    if (release && release.catalogue.number !== catalogue.number)
      await this.load().catch(() => undefined);
    else this.adopt(release);
  }

  async #formOf(catalogue: Catalogue): Promise<Form> {
    if (catalogue instanceof PartialCatalogue)
      return {
        row: { head: catalogue.head },
        names: (await catalogue.outline(this.parts.read))?.names,
      };
    const { signed } = catalogue;
    if (!signed.content.head) return { row: { signed }, names: [] };
    const tree = await treeOf(signed.content.records);
    return {
      row: { head: headOf(catalogue, tree) },
      names: [...tree.parts.keys()],
      parts: tree.parts,
    };
  }

  /** A renewal leaves the catalogue's large row alone. */
  async #put(transaction: Writing, release: Held, form: Form | undefined): Promise<void> {
    const { catalogue, retired, ...standing } = release;
    const { number } = catalogue;
    const rows = transaction.objectStore('catalogues');
    const row: Row | undefined = form && { ...form.row, vouchedAt: standing.vouchedAt, retired };
    await Promise.all([
      row && rows.delete(this.#keys),
      row && rows.put(row, this.#keyOf(number)),
      form?.names && settleParts(transaction, number, form.names, form.parts),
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
    const row = (await rows.get(key)) as Row;
    try {
      const { vouchedAt, retired = new Map() } = row;
      const catalogue = 'head' in row ? new PartialCatalogue(row.head) : new Catalogue(row.signed);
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
      if (release.catalogue.admits(own) || !release.catalogue.knows(entry.key)) return undefined;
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
