import type { Bytes } from '../trust/bytes.ts';
import type { DocumentRecord } from '../trust/record.ts';

/** The handle that a `Copy` carries: a document's verified blocks, for any number of readers. */
export interface Body {
  readonly record: DocumentRecord;
  /** Throws part-way if the source fails. Readers must not change or transfer the blocks. */
  read(): AsyncGenerator<Bytes>;
}

/** How long a scheme may hold on to a copy, as while it finds a route, before it uses it. */
const UNCLAIMED_MS = 2000;

/** A document that is still arriving. Each reader gets a block as soon as it has been verified. */
export class ArrivingBody implements Body {
  readonly record: DocumentRecord;
  readonly #blocks: Bytes[] = [];
  #failure: { error: unknown } | undefined;
  #waiting: (() => void)[] = [];
  #readers = 0;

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

  /** Resolves to whether the first block arrived and was right. */
  async begins(): Promise<boolean> {
    return this.record.size === 0 || (await this.#block(0)) !== undefined;
  }

  async *read(): AsyncGenerator<Bytes> {
    this.#readers++;
    try {
      for (let index = 0; index < this.record.blocks.length; index++) {
        const block = await this.#block(index);
        if (!block) throw this.#failure?.error;
        yield block;
      }
    } finally {
      this.#readers--;
    }
  }

  async #block(index: number): Promise<Bytes | undefined> {
    while (index >= this.#blocks.length && !this.#failure) {
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    }
    return this.#blocks[index];
  }

  async #fill(source: AsyncGenerator<Bytes>): Promise<void> {
    let claimBy: number | undefined;
    for await (const block of source) {
      this.#blocks.push(block);
      this.#wakeReaders();
      claimBy ??= performance.now() + UNCLAIMED_MS;
      if (this.#readers === 0 && performance.now() > claimBy) throw new Error('Nobody wants it.');
    }
  }

  #wakeReaders(): void {
    for (const wake of this.#waiting.splice(0)) wake();
  }
}
