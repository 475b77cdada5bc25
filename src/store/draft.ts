import type { Entry } from '../core/document.ts';
import type { Bytes } from '../trust/bytes.ts';
import type { DocumentRecord } from '../trust/record.ts';
import type { Database, Writing } from './database.ts';
import { blocksOf, deleteDraft, otherBlocksOf } from './rows.ts';

/** Blocks in one transaction. More are written faster; fewer hold less memory, and block no read. */
const BATCH_BLOCKS = 4;

/** A document being written. Readers see none of it until `commit` has stored all of it. */
export class Draft {
  readonly #database: Database;
  readonly #record: DocumentRecord;
  #batch: Bytes[] = [];
  #writtenBlocks = 0;

  constructor(database: Database, record: DocumentRecord) {
    this.#database = database;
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

  commit(entry: Entry): Promise<void> {
    const record = this.#record;
    const { path, version } = record;
    const isWhole = async (transaction: Writing): Promise<boolean> => {
      // A sweep, or another writer of this path, may have deleted the earlier batches.
      const earlier = await transaction
        .objectStore('blocks')
        .count(blocksOf(path, version, this.#writtenBlocks));
      await transaction.objectStore('drafts').delete([path, version]);
      return earlier === this.#writtenBlocks;
    };
    return this.#database.write(async (transaction) => {
      const isShort = this.#writtenBlocks + this.#batch.length !== record.blocks.length;
      if (isShort || (this.#writtenBlocks > 0 && !(await isWhole(transaction)))) {
        throw new Error(`${path} is missing blocks.`);
      }
      // A small document takes one trip to the database: nothing here waits for an answer.
      const blocks = transaction.objectStore('blocks');
      const requests = Promise.all([
        ...otherBlocksOf(path, version).map((range) => blocks.delete(range)),
        this.#putBatch(transaction),
        transaction.objectStore('documents').put({ record, entry }, path),
      ]);
      transaction.commit();
      await requests;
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
