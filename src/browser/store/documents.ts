import type { Entry } from '../../core/document.ts';
import { WrongBytes } from '../../content/blocks.ts';
import type { Bytes } from '../../content/bytes.ts';
import { isBlockOf, type DocumentRecord } from '../../content/record.ts';
import { Commits } from './commits.ts';
import type { Database, DocumentRow } from './database.ts';
import { Draft } from './draft.ts';
import { deleteDocument, deleteDraft, readRow, readRows } from './rows.ts';

/** A write that has added nothing for this long belonged to a tab or worker that is gone. */
const DRAFT_LIFE_MS = 10 * 60_000;

/** Keeps a link busy while the disk is slow. Each holds 256 KiB for every reader. */
const READ_AHEAD_BLOCKS = 3;

export interface StoredDocument {
  entry: Entry;
  blocks: AsyncGenerator<Bytes>;
}

/** The documents in a site's database. The worker and the leader tab each have one of these. */
export class Documents {
  readonly #database: Database;
  readonly #commits: Commits;

  constructor(database: Database) {
    this.#database = database;
    this.#commits = new Commits(database);
  }

  rows(): Promise<DocumentRow[]> {
    return this.#database.read(async (transaction) => (await readRows(transaction)).rows);
  }

  row(path: string): Promise<DocumentRow | undefined> {
    this.#commits.release(path);
    return this.#database.read((transaction) => readRow(transaction, path));
  }

  paths(): Promise<string[]> {
    return this.#database.read((transaction) => transaction.objectStore('documents').getAllKeys());
  }

  /** This very version, fresh or not, from block `first` on. A small one takes one transaction. */
  async open(record: DocumentRecord, first = 0): Promise<StoredDocument | undefined> {
    const { path, version } = record;
    this.#commits.release(path);
    const [row, buffer] = await this.#database.read((transaction) =>
      Promise.all([
        readRow(transaction, path),
        transaction.objectStore('blocks').get([path, version, first]),
      ]),
    );
    if (row?.record.version !== version) return undefined;
    return { entry: row.entry, blocks: this.blocks(record, first, buffer) };
  }

  /** Checks each block again, as disks fail too. Throws `WrongBytes` for one that is bad or gone. */
  async *blocks(record: DocumentRecord, first = 0, known?: ArrayBuffer): AsyncGenerator<Bytes> {
    const ahead = known ? [Promise.resolve<ArrayBuffer | undefined>(known)] : [];
    for (let index = first; index < record.blocks.length; index++) {
      // A reader that takes a second block is likely to want the rest, so the disk starts on it.
      const end = Math.min(index + (index > first ? READ_AHEAD_BLOCKS : 1), record.blocks.length);
      while (index + ahead.length < end) ahead.push(this.#read(record, index + ahead.length));
      const block = new Uint8Array((await ahead.shift()) ?? new ArrayBuffer(0));
      if (!(await isBlockOf(record, index, block))) throw new WrongBytes(record, index);
      yield block;
    }
  }

  /** Small writes are not held back, as they are for a moment, while `awaited` is pending. */
  promptly<T>(awaited: Promise<T>): Promise<T> {
    return this.#commits.promptly(awaited);
  }

  /** `first` is the block that `add` starts at. */
  draft(record: DocumentRecord, first = 0): Draft {
    return new Draft(this.#database, this.#commits, record, first);
  }

  async write(record: DocumentRecord, entry: Entry, blocks: AsyncIterable<Bytes>): Promise<void> {
    const draft = this.draft(record);
    try {
      for await (const block of blocks) await draft.add(block);
      await draft.commit(entry);
    } catch (error) {
      await draft.abandon();
      throw error;
    }
  }

  /** Changes the given fields of each entry that is still stored in that version. */
  amend(changes: readonly (Pick<Entry, 'key' | 'version'> & Partial<Entry>)[]): Promise<unknown> {
    for (const { key } of changes) this.#commits.release(key);
    return this.#database.write((transaction) => {
      const documents = transaction.objectStore('documents');
      return Promise.all(
        changes.map(async (change) => {
          const row = await readRow(transaction, change.key);
          if (row?.record.version !== change.version) return;
          const entry = { ...row.entry, ...change };
          // A renewal is in the store already when the terminal reports it.
          if (JSON.stringify(entry) !== JSON.stringify(row.entry))
            await documents.put({ ...row, entry }, change.key);
        }),
      );
    });
  }

  remove(path: string, version: string): Promise<void> {
    this.#commits.release(path);
    return this.#database.write(async (transaction) => {
      const row = await readRow(transaction, path);
      if (row?.record.version === version) await deleteDocument(transaction, path, version);
    });
  }

  /** Frees the blocks of writes that a closed tab or a killed browser left unfinished, and of corrupt rows. */
  sweep(): Promise<void> {
    return this.#database.write(async (transaction) => {
      for (const path of (await readRows(transaction)).corrupt) {
        await transaction.objectStore('documents').delete(path);
        await transaction.objectStore('blocks').delete(IDBKeyRange.bound([path], [path, []]));
      }
      for await (const { key, value: touchedAt } of transaction.objectStore('drafts')) {
        if (!(Math.abs(Date.now() - touchedAt) <= DRAFT_LIFE_MS))
          await deleteDraft(transaction, ...key);
      }
    });
  }

  #read({ path, version }: DocumentRecord, index: number): Promise<ArrayBuffer | undefined> {
    const reading = this.#database.read((transaction) =>
      transaction.objectStore('blocks').get([path, version, index]),
    );
    // The reader may stop before it comes to this block.
    reading.catch(() => undefined);
    return reading;
  }
}
