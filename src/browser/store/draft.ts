import type { Entry } from '../../core/document.ts';
import type { Bytes } from '../../content/bytes.ts';
import type { DocumentRecord } from '../../content/record.ts';
import type { Commits, Work } from './commits.ts';
import type { Database, Writing } from './database.ts';
import { blocksOf, deleteDraft, otherBlocksOf } from './rows.ts';

/** Blocks in one transaction. More are written faster; fewer hold less memory, and block no read. */
const BATCH_BLOCKS = 4;

/** How long the blocks of a download that broke off wait for another. The budget does not count them. */
export const LEFT_MS = 60_000;

/** A document being written. Readers see none of it until `commit` has stored all of it. */
export class Draft {
  readonly #database: Database;
  readonly #commits: Commits;
  readonly #record: DocumentRecord;
  readonly #first: number;
  readonly #batch = new Map<number, Bytes>();
  #next: number;
  #isOnDisk = false;

  constructor(database: Database, commits: Commits, record: DocumentRecord, first: number) {
    this.#database = database;
    this.#commits = commits;
    this.#record = record;
    this.#first = this.#next = first;
  }

  /** The blocks of this version that any writer has stored. They are this draft's from now on. */
  async written(): Promise<number[]> {
    const { path, version, blocks } = this.#record;
    const keys = await this.#database.read((transaction) =>
      transaction.objectStore('blocks').getAllKeys(blocksOf(path, version, blocks.length)),
    );
    this.#isOnDisk ||= keys.length > 0;
    return keys.map(([, , index]) => index);
  }

  /** Whether all that `add` is not going to bring is stored. */
  async hasEarlierBlocks(): Promise<boolean> {
    const last = this.#first - 1;
    return last < 0 || (await this.written())[last] === last;
  }

  /** Takes the verified blocks in order. Each must own its whole buffer. */
  async add(block: Bytes): Promise<void> {
    if (this.#batch.size === BATCH_BLOCKS) {
      await this.write(this.#batch);
      this.#batch.clear();
    }
    this.#batch.set(this.#next++, block);
  }

  /** Takes verified blocks in any order, by index. */
  async write(blocks: ReadonlyMap<number, Bytes>): Promise<void> {
    const { path, version } = this.#record;
    await this.#database.write((transaction) =>
      Promise.all([
        transaction.objectStore('drafts').put(Date.now(), [path, version]),
        this.#put(transaction, blocks),
      ]),
    );
    this.#isOnDisk = true;
  }

  async commit(entry: Entry): Promise<void> {
    const { path, version, size, blocks } = this.#record;
    const missing = (): Error => new Error(`${path} is missing blocks.`);
    const finish: Work = (transaction) => this.#finish(transaction, entry);
    if (this.#batch.size === blocks.length) return this.#commits.add(path, size, finish);
    this.#commits.release(path);
    await this.#database.write(async (transaction) => {
      await Promise.all(finish(transaction));
      // A sweep, or another writer of this path, may have deleted the earlier batches.
      const count = await transaction.objectStore('blocks').count(blocksOf(path, version));
      if (count !== blocks.length) throw missing();
      await transaction.objectStore('drafts').delete([path, version]);
    });
  }

  /** Never rejects: what it cannot delete now, a later sweep does. */
  async abandon(): Promise<void> {
    if (!this.#isOnDisk) return;
    const { path, version } = this.#record;
    await this.#database
      .write((transaction) => deleteDraft(transaction, path, version))
      .catch(() => undefined);
  }

  /** Abandons it after `LEFT_MS`, unless another writer has added to it by then. */
  leave(): void {
    const { path, version } = this.#record;
    const leftAt = Date.now();
    const expire = async (transaction: Writing): Promise<void> => {
      const touchedAt = await transaction.objectStore('drafts').get([path, version]);
      if ((touchedAt ?? Infinity) <= leftAt) await deleteDraft(transaction, path, version);
    };
    setTimeout(() => void this.#database.write(expire).catch(() => undefined), LEFT_MS);
  }

  *#finish(transaction: Writing, entry: Entry): Generator<Promise<unknown>> {
    const record = this.#record;
    const blocks = transaction.objectStore('blocks');
    const old = this.#database.superseded.get(record.path)?.record ?? record;
    for (const range of otherBlocksOf(record.path, record.version, old.version))
      yield blocks.delete(range);
    yield this.#put(transaction, this.#batch);
    yield transaction.objectStore('documents').put({ record, entry }, record.path);
  }

  #put(transaction: Writing, blocks: ReadonlyMap<number, Bytes>): Promise<unknown> {
    const { path, version } = this.#record;
    const store = transaction.objectStore('blocks');
    return Promise.all(
      Array.from(blocks, ([index, block]) => store.put(block.buffer, [path, version, index])),
    );
  }
}
