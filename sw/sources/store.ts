import { ageOf, entryOf, isFresh } from '../../src/core/document.ts';
import type { Catalogues } from '../../src/browser/store/catalogues.ts';
import { vouchedCopy } from '../../src/peer/origin/origin.ts';
import type { DocumentRow } from '../../src/browser/store/database.ts';
import type { Documents } from '../../src/browser/store/documents.ts';
import { StuckStore } from '../../src/browser/store/watchdog.ts';
import { onFailure, started } from '../../src/content/blocks.ts';
import type { Bytes } from '../../src/content/bytes.ts';
import type { DocumentRecord } from '../../src/content/record.ts';
import { isSealed, type SealedRecord } from '../../src/content/seal.ts';
import type { Notices } from '../notices.ts';
import type { BlockRequest, Source } from './source.ts';

/** To admission and eviction, the origin is one hop away. */
const ORIGIN_HOPS = 1;

export interface WorkerStoreOwner {
  documents: Documents;
  catalogues: Catalogues;
  budgetBytes: Promise<number>;
  /** Whether a terminal is running, which evicts to make room. */
  hasLeader(): boolean;
  notices: Notices;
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
    if (!row || !isSealed(row.record) || !this.#isCurrent(row.record)) return undefined;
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
      const discard = (error: unknown): unknown =>
        error instanceof StuckStore || this.discard(record);
      const blocks = await started(onFailure(stored.blocks, discard));
      const ageMs = ageOf(stored.entry, Date.now());
      const { ttlMs } = stored.entry;
      return { detail: ageMs < ttlMs ? 'local' : 'stale', hops: 0, ageMs, ttlMs, blocks };
    } catch {
      return undefined;
    }
  }

  /** Any copy, as a stale one whatever its age. */
  async openAsStale({ record, entry }: DocumentRow, first: number): Promise<Source | undefined> {
    const blocks = await started(this.#owner.documents.blocks(record, first)).catch(
      () => undefined,
    );
    const ageMs = ageOf(entry, Date.now());
    return blocks && { detail: 'stale', hops: 0, ageMs, ttlMs: 0, blocks };
  }

  /** A fetch has been answered with that copy. */
  used(path: string): void {
    this.#owner.notices.used(path);
  }

  /** The copies that may be shown, the last used first. */
  async rows(): Promise<DocumentRow[]> {
    const { documents, catalogues } = this.#owner;
    const stored = await documents.rows().catch(() => []);
    await catalogues.cover(stored.map(({ record }) => record.path));
    const rows = new Map(catalogues.superseded.rows);
    for (const row of stored) if (this.#isCurrent(row.record)) rows.set(row.record.path, row);
    return [...rows.values()].sort((a, b) => b.entry.usedAt - a.entry.usedAt);
  }

  /** The origin has vouched for the stored copy again. */
  async renew(record: DocumentRecord): Promise<void> {
    const copy = vouchedCopy(record);
    const { key, version, ttlMs } = copy;
    const change = { key, version, ttlMs, vouchedAt: Date.now() };
    await this.#owner.documents.amend([change]).catch(() => undefined);
    this.#owner.notices.send({ type: 'obtained', copy });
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
      this.#owner.notices.send({
        type: 'obtained',
        copy,
        sealed: isSealed(record) ? record : undefined,
      });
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

  /** Stores a document that nobody is reading. Never rejects. */
  async keep(wanted: BlockRequest, blocks: AsyncGenerator<Bytes>, ageMs = 0): Promise<void> {
    try {
      for await (const block of this.keeping(wanted, blocks, ageMs)) void block;
    } catch {
      // It was only a part, or something on the way has changed it. A later fetch stores it.
    }
  }

  #isCurrent(record: DocumentRecord): boolean {
    const { current } = this.#owner.catalogues;
    return record.seal
      ? current?.admits(record) === true
      : current?.get(record.path)?.version === record.version;
  }

  async #hasRoomFor({ size }: DocumentRecord): Promise<boolean> {
    const rows = this.#owner.hasLeader() ? [] : await this.#owner.documents.rows();
    const usedBytes = rows.reduce((sum, { entry }) => sum + entry.size, 0);
    return usedBytes + size <= (await this.#owner.budgetBytes);
  }

  async discard({ path, version }: DocumentRecord): Promise<void> {
    this.#owner.notices.send({ type: 'invalid', key: path, version });
    await this.#owner.documents.remove(path, version).catch(() => undefined);
  }
}
