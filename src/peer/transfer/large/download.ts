import type { Entry } from '../../../core/document.ts';
import type { Bytes } from '../../../content/bytes.ts';
import type { DocumentRecord } from '../../../content/record.ts';
import type { Store } from '../holdings.ts';
import { Holders, type Reach } from './holders.ts';
import type { Route } from './messages.ts';
import { Spool } from './spool.ts';

/** Fetched ahead of each reader, and held in memory for it. It must cover a few holders' windows. */
export const AHEAD_BLOCKS = 16;

interface Reader {
  next: number;
  end: number;
}

/**
 * A large document as it comes from its holders. Only what a reader is about to need is in memory.
 * If the document is kept, the rest goes to the store meanwhile, and a slow reader reads from there.
 */
export class Download {
  readonly record: DocumentRecord;
  readonly #holders: Holders;
  readonly #readers = new Set<Reader>();
  readonly #ahead = new Map<number, Bytes>();
  readonly #onEnd: () => void;
  #spool: Spool | undefined;
  #state: 'running' | 'failing' | 'failed' = 'running';
  #waiting: (() => void)[] = [];

  /** `onEnd` runs when it has failed, or nobody has a use for it any more. */
  constructor(record: DocumentRecord, reach: Reach, onEnd: () => void) {
    this.record = record;
    this.#onEnd = onEnd;
    this.#holders = new Holders(record.blocks.length, reach, {
      wanted: () => this.#wanted(),
      take: (index, block) => this.#take(index, block),
      fail: () => void this.fail(),
    });
  }

  /** A holder's reply: the way to it, and the first block. */
  offer(route: Route, head: Bytes): void {
    this.#holders.add(route);
    this.#take(0, head);
    this.#holders.schedule();
  }

  /** `onStart` runs once the reader counts, so that what it offers is not thrown away. */
  async *read(first: number, end: number, onStart: () => void): AsyncGenerator<Bytes> {
    const reader = { next: first, end };
    this.#readers.add(reader);
    if (end - first > 1) this.#spool?.continueAt(first);
    try {
      onStart();
      while (reader.next < end) {
        const block = await this.#block(reader.next);
        this.#release(reader.next++);
        this.#holders.schedule();
        yield block;
      }
    } finally {
      this.#readers.delete(reader);
      for (const index of this.#ahead.keys()) this.#release(index);
      this.#endIfIdle();
    }
  }

  /** Fetches all of it into the store, unless `signal` ends that. */
  keep(store: Store, entry: Entry, signal: AbortSignal): Promise<void> {
    this.#spool?.discard();
    const spool = new Spool(store, this.record, entry, () => this.#changed());
    this.#spool = spool;
    for (const [index, block] of this.#ahead) spool.add(index, block);
    for (const { next } of this.#readers) spool.continueAt(next);
    signal.addEventListener('abort', () => spool.discard());
    return spool.done.finally(() => {
      this.#changed();
      this.#endIfIdle();
    });
  }

  /** Readers hear last, so that one who looks elsewhere finds the store up to date. */
  async fail(): Promise<void> {
    if (this.#state !== 'running') return;
    this.#state = 'failing';
    this.#onEnd();
    this.#spool?.breakOff();
    await this.#spool?.done.catch(() => undefined);
    this.#state = 'failed';
    this.#changed();
  }

  async #block(index: number): Promise<Bytes> {
    for (;;) {
      const spool = this.#spool;
      const block = this.#ahead.get(index);
      if (block) return block;
      if (spool?.has(index)) {
        const stored = await spool.read(index);
        if (stored) return stored;
        this.#holders.schedule();
      } else if (this.#state === 'failed') {
        throw new Error(`No holder could finish ${this.record.path}.`);
      } else {
        await new Promise<void>((resolve) => this.#waiting.push(resolve));
      }
    }
  }

  *#wanted(): Generator<number> {
    if (this.#state !== 'running' || this.#spool?.isBehind) return;
    for (let step = 0; step < AHEAD_BLOCKS; step++) {
      for (const { next, end } of this.#readers) {
        if (next + step < end && !this.#has(next + step)) yield next + step;
      }
    }
    yield* this.#spool?.missing() ?? [];
  }

  #has(index: number): boolean {
    return this.#ahead.has(index) || this.#spool?.has(index) === true;
  }

  #isAhead(index: number): boolean {
    return [...this.#readers].some(
      ({ next, end }) => index >= next && index < Math.min(end, next + AHEAD_BLOCKS),
    );
  }

  #take(index: number, block: Bytes): boolean {
    const isNew = !this.#has(index);
    if (this.#isAhead(index)) this.#ahead.set(index, block);
    this.#spool?.add(index, block);
    this.#wakeReaders();
    return isNew;
  }

  #release(index: number): void {
    if (!this.#isAhead(index)) this.#ahead.delete(index);
  }

  #changed(): void {
    this.#wakeReaders();
    this.#holders.schedule();
  }

  #wakeReaders(): void {
    for (const wake of this.#waiting.splice(0)) wake();
  }

  #endIfIdle(): void {
    if (this.#readers.size === 0 && !this.#spool?.isFilling) this.#onEnd();
  }
}
