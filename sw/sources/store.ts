import { ageOf, entryOf, isFresh } from '../../src/core/document.ts';
import type { Notice } from '../../src/browser/bridge/protocol.ts';
import { vouchedCopy } from '../../src/peer/origin/origin.ts';
import type { Documents } from '../../src/browser/store/documents.ts';
import { onFailure, started } from '../../src/content/blocks.ts';
import type { Bytes } from '../../src/content/bytes.ts';
import type { DocumentRecord } from '../../src/content/record.ts';
import { isSealed, type SealedRecord } from '../../src/content/seal.ts';
import type { BlockRequest, Source } from './source.ts';

/** To admission and eviction, the origin is one hop away. */
const ORIGIN_HOPS = 1;

export interface WorkerStoreOwner {
  documents: Documents;
  budgetBytes: Promise<number>;
  /** Whether a terminal is running, which evicts to make room. */
  hasLeader(): boolean;
  /** Whether a record that the catalogue does not list may be used. */
  admits(record: DocumentRecord): boolean;
  notify(notice: Notice): void;
}

/**
 * The worker's own use of the store, which needs no tab. It tells the terminal what it did. A store
 * that fails acts as an empty one, so that the fetch goes on to the next source.
 */
export class WorkerStore {
  readonly #owner: WorkerStoreOwner;

  /** The paths that were stored at the start, and all written since. */
  readonly #paths = new Set<string>();
  #knowsPaths = false;

  constructor(owner: WorkerStoreOwner) {
    this.#owner = owner;
    owner.documents.paths().then(
      (paths) => {
        for (const path of paths) this.expect(path);
        this.#knowsPaths = true;
      },
      () => undefined,
    );
  }

  /** Spares a miss its read, which would wait behind the last write. */
  mayHold(path: string): boolean {
    return !this.#knowsPaths || this.#paths.has(path);
  }

  expect(path: string): void {
    this.#paths.add(path);
  }

  async sealed(key: string): Promise<{ record: SealedRecord; isFresh: boolean } | undefined> {
    if (!this.mayHold(key)) return undefined;
    const row = await this.#owner.documents.row(key).catch(() => undefined);
    if (!row || !isSealed(row.record) || !this.#owner.admits(row.record)) return undefined;
    return { record: row.record, isFresh: isFresh(row.entry, Date.now()) };
  }

  /** `detail` says whether it is fresh. */
  async open({
    record,
    first,
  }: Pick<BlockRequest, 'record' | 'first'>): Promise<Source | undefined> {
    try {
      const stored = await this.#owner.documents.open(record, first);
      if (!stored) return undefined;
      const blocks = await started(onFailure(stored.blocks, () => this.discard(record)));
      const ageMs = ageOf(stored.entry, Date.now());
      const { ttlMs } = stored.entry;
      return { detail: ageMs < ttlMs ? 'local' : 'stale', hops: 0, ageMs, ttlMs, blocks };
    } catch {
      return undefined;
    }
  }

  /** The origin has vouched for the stored copy again. */
  async renew(record: DocumentRecord): Promise<void> {
    const copy = vouchedCopy(record);
    const { key, version, ttlMs } = copy;
    const change = { key, version, ttlMs, vouchedAt: Date.now() };
    await this.#owner.documents.amend([change]).catch(() => undefined);
    this.#owner.notify({ type: 'obtained', copy });
  }

  /**
   * Passes on a document's blocks from the origin, and stores them as they go by. From a later block
   * than the first, it does so only if a download that broke off has left the earlier ones.
   */
  async *keeping(
    wanted: BlockRequest,
    blocks: AsyncGenerator<Bytes>,
    ageMs = 0,
  ): AsyncGenerator<Bytes> {
    const { record, first } = wanted;
    const copy = vouchedCopy(record, ageMs);
    const entry = entryOf(copy, Date.now(), ORIGIN_HOPS);
    const draft = this.#owner.documents.draft(record, first);
    this.expect(record.path);
    let missingBlocks = record.blocks.length - first;
    // Resolves to whether the document is still being kept.
    let writing = this.#hasRoomFor(record)
      .then((hasRoom) => hasRoom && draft.hasEarlierBlocks())
      .catch(() => false);
    const queue = (step: () => Promise<void>): void => {
      writing = writing
        .then(async (isKept) => isKept && (await step(), true))
        .catch(() => draft.abandon().then(() => false));
      wanted.keepAlive(writing);
    };
    const commit = async (): Promise<void> => {
      await draft.commit(entry);
      this.#owner.notify({ type: 'obtained', copy, sealed: isSealed(record) ? record : undefined });
    };

    try {
      if (missingBlocks === 0) queue(commit);
      for await (const block of blocks) {
        // A slow disk slows the download, so that blocks do not pile up in memory.
        if (missingBlocks < record.blocks.length - first) await writing;
        queue(() => draft.add(block));
        if (--missingBlocks === 0) queue(commit);
        yield block;
      }
    } finally {
      if (missingBlocks > 0) queue(() => draft.abandon());
    }
  }

  async #hasRoomFor({ size }: DocumentRecord): Promise<boolean> {
    const rows = this.#owner.hasLeader() ? [] : await this.#owner.documents.rows();
    const usedBytes = rows.reduce((sum, { entry }) => sum + entry.size, 0);
    return usedBytes + size <= (await this.#owner.budgetBytes);
  }

  async discard({ path, version }: DocumentRecord): Promise<void> {
    this.#owner.notify({ type: 'invalid', key: path, version });
    await this.#owner.documents.remove(path, version).catch(() => undefined);
  }
}
