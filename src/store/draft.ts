import type { Entry } from '../core/document.ts';
import type { Bytes } from '../trust/bytes.ts';
import type { DocumentRecord } from '../trust/record.ts';
import type { Database, Writing } from './database.ts';
import { blocksOf, deleteDocument, deleteDraft } from './rows.ts';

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
    return this.#database.write(async (transaction) => {
      const documents = transaction.objectStore('documents');
      const [old, , blockCount] = await Promise.all([
        documents.get(path),
        this.#putBatch(transaction),
        transaction.objectStore('blocks').count(blocksOf(path, version)),
        transaction.objectStore('drafts').delete([path, version]),
      ]);
      if (blockCount !== record.blocks.length) throw new Error(`${path} is missing blocks.`);
      if (old && old.record.version !== version) {
        await deleteDocument(transaction, path, old.record.version);
      }
      await documents.put({ record, entry }, path);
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
