import type { Entry } from '../../core/document.ts';
import { onFailure } from '../../content/blocks.ts';
import type { Bytes } from '../../content/bytes.ts';
import type { DocumentRecord } from '../../content/record.ts';
import { ArrivingBody, type Body } from './body.ts';
import { RecentBodies } from './recent-bodies.ts';

/** A document being written, in any order. Nobody sees it until it is committed. */
export interface StoreDraft {
  /** The blocks that are there already. */
  written(): Promise<number[]>;
  write(blocks: ReadonlyMap<number, Bytes>): Promise<void>;
  commit(entry: Entry): Promise<void>;
  /** Never rejects. */
  abandon(): Promise<void>;
  /** Abandons it later, unless another writer has taken it up. */
  leave(): void;
}

/** Where a terminal's documents are kept. In a browser, IndexedDB. */
export interface Store {
  /** Verified. Throws if one is bad or gone. */
  blocks(record: DocumentRecord, first?: number): AsyncGenerator<Bytes>;
  draft(record: DocumentRecord): StoreDraft;
  /** All of it or nothing. */
  write(record: DocumentRecord, entry: Entry, blocks: AsyncIterable<Bytes>): Promise<void>;
  amend(entries: readonly Entry[]): Promise<unknown>;
  remove(key: string, version: string): Promise<void>;
  /** Holds no write back until `awaited` has settled. */
  promptly<T>(awaited: Promise<T>): Promise<T>;
}

/** Statistics of use only guide eviction, so they are saved in batches, and the last may be lost. */
const SAVE_USE_MS = 1000;

const isSmall = (record: DocumentRecord): boolean => record.blocks.length <= 1;

/** Makes the store follow the terminal's cache index, which changes at once where a disk cannot. */
export class Holdings {
  readonly #arriving = new Map<string, Body>();
  /** Each ends the download of a large document. */
  readonly #stops = new Map<string, AbortController>();
  readonly #recent = new RecentBodies();
  readonly #lastChange = new Map<string, Promise<unknown>>();
  readonly #used = new Map<string, Entry>();
  readonly #store: Store;
  readonly #onLost: (key: string, version: string) => void;

  /** `onLost` reports a document that is in the index but not, after all, in the store. */
  constructor(store: Store, onLost: (key: string, version: string) => void) {
    this.#store = store;
    this.#onLost = onLost;
  }

  /** A document in the index can be read even while it is being written. */
  body(record: DocumentRecord): Body {
    const inMemory = this.#arriving.get(record.path) ?? this.#recent.get(record.path);
    const body = inMemory?.record.version === record.version ? inMemory : this.#stored(record);
    if (isSmall(record)) this.#recent.put(body);
    return body;
  }

  isArriving(key: string): boolean {
    return this.#arriving.has(key);
  }

  /** Starts to read a small document that is likely to be asked for. */
  readAhead(record: DocumentRecord): void {
    if (isSmall(record)) this.body(record);
  }

  /** With no body, the bytes are stored already. */
  write(entry: Entry, body: Body | undefined): void {
    const { key, version } = entry;
    this.#used.delete(key);
    if (!body || this.#arriving.get(key)?.record.version !== version) this.#stopArrival(key);
    if (!body) return this.#change(key, () => this.#store.amend([entry]));
    this.#arriving.set(key, body);
    if (isSmall(body.record)) this.#recent.put(body);
    const settle = (isLost: boolean): void => {
      if (this.#arriving.get(key) !== body) return;
      this.#stopArrival(key);
      if (isLost) this.#onLost(key, version);
    };
    const signal = body.keep && this.#stopSignal(key);
    const store = async (): Promise<void> => {
      signal?.throwIfAborted();
      if (signal) return body.keep?.(entry, signal);
      // Reported before the store has cleaned up, so that a second try does not find it here.
      const blocks = onFailure(body.read(), () => settle(true));
      return this.#store.write(body.record, entry, blocks);
    };
    this.#change(key, () =>
      store().then(
        () => settle(false),
        () => settle(true),
      ),
    );
  }

  update(entry: Entry): void {
    if (this.#used.size === 0) setTimeout(() => this.#saveUse(), SAVE_USE_MS);
    this.#used.set(entry.key, entry);
  }

  remove(key: string, version: string): void {
    this.#stopArrival(key);
    this.#recent.delete(key);
    this.#used.delete(key);
    this.#change(key, () => this.#store.remove(key, version));
  }

  saved(key: string): Promise<unknown> {
    return this.#store.promptly(this.#lastChange.get(key) ?? Promise.resolve());
  }

  saveAll(): void {
    void this.#store.promptly(Promise.all(this.#lastChange.values()));
    this.#saveUse();
  }

  #stored(record: DocumentRecord): Body {
    const lose = (): void => {
      this.#recent.delete(record.path);
      this.#onLost(record.path, record.version);
    };
    const stored = (first: number): AsyncGenerator<Bytes> =>
      onFailure(this.#store.blocks(record, first), lose);
    if (isSmall(record)) return new ArrivingBody(record, stored(0));
    return {
      record,
      async *read(first = 0, end = record.blocks.length) {
        let index = first;
        for await (const block of stored(first)) {
          yield block;
          if (++index >= end) return;
        }
      },
    };
  }

  #stopSignal(key: string): AbortSignal {
    const stop = this.#stops.get(key) ?? new AbortController();
    this.#stops.set(key, stop);
    return stop.signal;
  }

  #stopArrival(key: string): void {
    this.#arriving.delete(key);
    this.#stops.get(key)?.abort();
    this.#stops.delete(key);
  }

  #saveUse(): void {
    const changes = [...this.#used.values()];
    this.#used.clear();
    if (changes.length > 0) this.#store.amend(changes).catch(() => undefined);
  }

  /** Changes to one document happen in order. A row left by a failed one goes at the next start. */
  #change(key: string, change: () => Promise<unknown>): void {
    const done = (this.#lastChange.get(key) ?? Promise.resolve())
      .then(change)
      .catch(() => undefined)
      .finally(() => this.#lastChange.get(key) === done && this.#lastChange.delete(key));
    this.#lastChange.set(key, done);
  }
}
