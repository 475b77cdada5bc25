import type { Entry } from '../../core/document.ts';
import type { Bytes } from '../../content/bytes.ts';
import { BLOCK_BYTES, type DocumentRecord } from '../../content/record.ts';

/** Up to here a reply brings the whole document, which saves a round trip and costs its memory. */
const MAX_PUSHED_BLOCKS = 4;

/**
 * Chromium reads a fetched body into memory however slow its reader, unless the response says
 * `no-store`. So a longer response from the worker says that, and the origin is asked for no more
 * at a time. More saves round trips to the origin.
 */
export const MAX_BUFFERED_BLOCKS = 64;

export const isLarge = (record: DocumentRecord): boolean =>
  record.blocks.length > MAX_PUSHED_BLOCKS;

/** What travels with a copy. Of a large document that is the first block, and the rest is pulled. */
export const pushedPart = (record: DocumentRecord): { end: number; size: number } =>
  isLarge(record)
    ? { end: 1, size: BLOCK_BYTES }
    : { end: record.blocks.length, size: record.size };

/** The handle that a `Copy` carries: a document's verified blocks, for any number of readers. */
export interface Body {
  readonly record: DocumentRecord;
  /** Of a large document that is with its holders still: the links to the first of them. */
  readonly hops?: number;
  /**
   * The blocks from `first` to before `end`; by default all. Throws part-way if the source fails.
   * Readers must not change or transfer the blocks.
   */
  read(first?: number, end?: number): AsyncGenerator<Bytes>;
  /** Present if it stores itself, as its blocks come in any order. All of it or nothing. */
  keep?(entry: Entry, signal: AbortSignal): Promise<void>;
}

/** How long a scheme may hold on to a copy, as while it finds a route, before it uses it. */
const UNCLAIMED_MS = 2000;

/** A document that is arriving in order, into memory. Readers get each block once it is verified. */
export class ArrivingBody implements Body {
  readonly record: DocumentRecord;
  readonly #blocks: Bytes[] = [];
  #failure: { error: unknown } | undefined;
  #waiting: (() => void)[] = [];
  #readers = 0;
  #claimBy: number | undefined;

  /** Drains `source`, unless nobody turns out to want it. `onFailure` gets the source's error. */
  constructor(
    record: DocumentRecord,
    source: AsyncGenerator<Bytes>,
    onFailure?: (error: unknown) => void,
  ) {
    this.record = record;
    this.#fill(source).catch((error: unknown) => {
      this.#failure = { error };
      onFailure?.(error);
      this.#wakeReaders();
    });
  }

  /** Resolves to the first block, if it arrives and is right. */
  head(): Promise<Bytes | undefined> {
    return this.#block(0);
  }

  async *read(first = 0, end = this.record.blocks.length): AsyncGenerator<Bytes> {
    this.#readers++;
    try {
      for (let index = first; index < end; index++) {
        const block = await this.#block(index);
        if (!block) throw this.#failure?.error;
        yield block;
      }
    } finally {
      this.#readers--;
      this.#claimBy = undefined;
    }
  }

  async #block(index: number): Promise<Bytes | undefined> {
    while (index >= this.#blocks.length && !this.#failure) {
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    }
    return this.#blocks[index];
  }

  async #fill(source: AsyncGenerator<Bytes>): Promise<void> {
    for await (const block of source) {
      this.#blocks.push(block);
      this.#wakeReaders();
      this.#claimBy ??= performance.now() + UNCLAIMED_MS;
      if (this.#readers > 0 || performance.now() <= this.#claimBy) continue;
      throw new Error('Nobody wants it.');
    }
  }

  #wakeReaders(): void {
    for (const wake of this.#waiting.splice(0)) wake();
  }
}
