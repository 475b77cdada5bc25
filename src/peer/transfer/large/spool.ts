import type { Entry } from '../../../core/document.ts';
import type { Bytes } from '../../../content/bytes.ts';
import type { DocumentRecord } from '../../../content/record.ts';
import type { Store, StoreDraft } from '../holdings.ts';

/** Blocks in one transaction, at least. */
const BATCH_BLOCKS = 8;
/** With this many waiting for the disk, no more are fetched for its sake. */
const MAX_UNWRITTEN_BLOCKS = 24;
/** A disk that takes this long over one batch must not hold up the readers too. */
const WRITE_MS = 20_000;

/** A large document on its way into the store. Blocks come in any order, and can be read back. */
export class Spool {
  /** Resolves when the document is stored, and rejects if it will not be. */
  readonly done: Promise<void>;
  readonly #record: DocumentRecord;
  readonly #store: Store;
  readonly #draft: StoreDraft;
  readonly #unwritten = new Map<number, Bytes>();
  readonly #written = new Set<number>();
  readonly #onChange: () => void;
  #state: 'opening' | 'open' | 'breaking-off' | 'discarding' | 'ended' = 'opening';
  #cursor = 0;
  #wake: (() => void) | undefined;

  /** `onChange` runs when `missing` may have more to give. */
  constructor(store: Store, record: DocumentRecord, entry: Entry, onChange: () => void) {
    this.#store = store;
    this.#record = record;
    this.#draft = store.draft(record);
    this.#onChange = onChange;
    this.done = this.#run(entry).finally(() => {
      this.#state = 'ended';
      this.#unwritten.clear();
    });
  }

  get isFilling(): boolean {
    return this.#state === 'opening' || this.#state === 'open';
  }

  get isBehind(): boolean {
    return this.isFilling && this.#unwritten.size >= MAX_UNWRITTEN_BLOCKS;
  }

  has(index: number): boolean {
    return this.#written.has(index) || this.#unwritten.has(index);
  }

  add(index: number, block: Bytes): void {
    if (!this.isFilling || this.has(index)) return;
    this.#unwritten.set(index, block);
    this.#wake?.();
  }

  /** Undefined if the block has gone from the disk. It then counts as missing again. */
  async read(index: number): Promise<Bytes | undefined> {
    const block = this.#unwritten.get(index);
    if (block) return block;
    try {
      return (await this.#store.blocks(this.#record, index).next()).value as Bytes;
    } catch {
      this.#written.delete(index);
      return undefined;
    }
  }

  /** What follows a reader is fetched before what lies behind it. */
  continueAt(index: number): void {
    this.#cursor = index;
  }

  *missing(): Generator<number> {
    const count = this.#record.blocks.length;
    if (this.#state !== 'open' || this.isBehind || this.#isWhole) return;
    while (this.has(this.#cursor)) this.#cursor = (this.#cursor + 1) % count;
    for (let step = 0, start = this.#cursor; step < count; step++) {
      if (!this.has((start + step) % count)) yield (start + step) % count;
    }
  }

  /** What has come is left in the store for a while, for whoever takes the document up again. */
  breakOff(): void {
    if (this.isFilling) this.#state = 'breaking-off';
    this.#wake?.();
  }

  discard(): void {
    if (this.#state !== 'ended') this.#state = 'discarding';
    this.#wake?.();
  }

  get #isWhole(): boolean {
    return this.#written.size + this.#unwritten.size === this.#record.blocks.length;
  }

  async #run(entry: Entry): Promise<void> {
    const draft = this.#draft;
    try {
      for (const index of await draft.written()) this.#noteWritten(index);
      if (this.#state === 'opening') this.#state = 'open';
      this.#onChange();
      while (this.isFilling && !this.#isWhole) {
        if (this.#unwritten.size >= BATCH_BLOCKS) await this.#write();
        else await new Promise<void>((resolve) => (this.#wake = resolve));
      }
      if (this.#state === 'discarding') throw new Error('The document is no longer wanted.');
      await this.#write();
      if (this.#isWhole) return await draft.commit(entry);
    } catch (error) {
      this.discard();
      this.#written.clear();
      await draft.abandon();
      throw error;
    }
    draft.leave();
    throw new Error(`No holder could finish ${this.#record.path}.`);
  }

  async #write(): Promise<void> {
    const batch = new Map(this.#unwritten);
    const late = setTimeout(() => {
      this.discard();
      this.#onChange();
    }, WRITE_MS);
    await this.#draft.write(batch).finally(() => clearTimeout(late));
    for (const index of batch.keys()) this.#noteWritten(index);
    this.#onChange();
  }

  #noteWritten(index: number): void {
    this.#written.add(index);
    this.#unwritten.delete(index);
  }
}
