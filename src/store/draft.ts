import type { Entry } from '../core/document.ts';
import type { Bytes } from '../trust/bytes.ts';
import type { DocumentRecord } from '../trust/record.ts';
import type { Commits, Work } from './commits.ts';
import type { Database, Writing } from './database.ts';
import { blocksOf, deleteDraft, otherBlocksOf } from './rows.ts';

/** Blocks in one transaction. More are written faster; fewer hold less memory, and block no read. */
const BATCH_BLOCKS = 4;

/** A document being written. Readers see none of it until `commit` has stored all of it. */
export class Draft {
  readonly #database: Database;
  readonly #commits: Commits;
  readonly #record: DocumentRecord;
  #batch: Bytes[] = [];
  #writtenBlocks = 0;

  constructor(database: Database, commits: Commits, record: DocumentRecord) {
    this.#database = database;
    this.#commits = commits;
    this.#record = record;
  }

  /** Takes the verified blocks in order. Each must own its whole buffer. */
  async add(block: Bytes): Promise<void> {
    if (this.#batch.length === BATCH_BLOCKS) {
      const { path, version } = this.#record;
      await this.#database.write(async (transaction) => {
        await transaction.objectStore('drafts').put(Date.now(), [path, version]);
        await this.#putBatch(transaction);
      });
      this.#writtenBlocks += BATCH_BLOCKS;
      this.#batch = [];
    }
    this.#batch.push(block);
  }

  async commit(entry: Entry): Promise<void> {
    const { path, version, size, blocks } = this.#record;
    const missing = (): Error => new Error(`${path} is missing blocks.`);
    if (this.#writtenBlocks + this.#batch.length !== blocks.length) throw missing();
    const finish: Work = (transaction) => this.#finish(transaction, entry);
    if (this.#writtenBlocks === 0) return this.#commits.add(path, size, finish);
    this.#commits.release(path);
    await this.#database.write(async (transaction) => {
      // A sweep, or another writer of this path, may have deleted the earlier batches.
      const earlier = blocksOf(path, version, this.#writtenBlocks);
      const count = await transaction.objectStore('blocks').count(earlier);
      if (count !== this.#writtenBlocks) throw missing();
      await transaction.objectStore('drafts').delete([path, version]);
      await Promise.all(finish(transaction));
    });
  }

  /** Never rejects: what it cannot delete now, a later sweep does. */
  async abandon(): Promise<void> {
    if (this.#writtenBlocks === 0) return;
    const { path, version } = this.#record;
    await this.#database
      .write((transaction) => deleteDraft(transaction, path, version))
      .catch(() => undefined);
  }

  *#finish(transaction: Writing, entry: Entry): Generator<Promise<unknown>> {
    const record = this.#record;
    const blocks = transaction.objectStore('blocks');
    for (const range of otherBlocksOf(record.path, record.version)) yield blocks.delete(range);
    yield this.#putBatch(transaction);
    yield transaction.objectStore('documents').put({ record, entry }, record.path);
  }

  #putBatch(transaction: Writing): Promise<unknown> {
    const { path, version } = this.#record;
    const blocks = transaction.objectStore('blocks');
    return Promise.all(
      this.#batch.map((block, at) =>
        blocks.put(block.buffer, [path, version, this.#writtenBlocks + at]),
      ),
    );
  }
}
