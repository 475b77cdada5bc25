import { verifiedBlocks } from '../../../src/content/blocks.ts';
import { BLOCK_BYTES } from '../../../src/content/record.ts';
import type { SealedRecord } from '../../../src/content/seal.ts';
import type { ProxyStatus, Question } from '../../../src/peer/origin/live-protocol.ts';
import { chunksOf, type Origin } from '../../../src/peer/origin/origin.ts';
import { MAX_BUFFERED_BLOCKS } from '../../../src/peer/transfer/body.ts';
import { delay } from '../../delay.ts';
import type { KeepAlive } from '../../sources/source.ts';
import type { WorkerStore } from '../../sources/store.ts';
import type { Visitor } from './visitor.ts';

/** A write is looked into after each of these waits, since the worker does not see it end. */
const AFTER_WRITE_MS = [300, 3000];
const SEALING_MS = 1000;

export const keyOf = ({ pathname, search }: URL): string => pathname + search;

/** How a live site's documents come into the store, and leave it. No method rejects. */
export class LiveCopies {
  readonly #store: WorkerStore;
  readonly #visitor: Visitor;
  readonly #origin: Origin;

  constructor(store: WorkerStore, visitor: Visitor, origin: Origin) {
    this.#store = store;
    this.#visitor = visitor;
    this.#origin = origin;
  }

  /** For a response that had no room for its record, or was sent on before it was signed. */
  async keepUnsealed(copy: Response, keepAlive: KeepAlive): Promise<void> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    try {
      for await (const chunk of chunksOf(copy)) {
        if ((size += chunk.length) > MAX_BUFFERED_BLOCKS * BLOCK_BYTES) return;
        chunks.push(chunk);
      }
    } catch {
      return;
    }
    // The last byte can come before the proxy has hashed it.
    for (const ms of [0, SEALING_MS]) {
      await delay(ms);
      const { record, ageMs } = (await this.#visitor.ask(new URL(copy.url), 'omit')) ?? {};
      if (record)
        return this.#store.keep(
          { record, first: 0, keepAlive },
          verifiedBlocks(record, chunks),
          ageMs,
        );
    }
  }

  /** Stores a copy of the response's body, if it is what the record states. */
  async keepResponse(
    record: SealedRecord,
    ageMs: number,
    copy: Response,
    keepAlive: KeepAlive,
  ): Promise<void> {
    const held = await this.#store.sealed(record.path);
    // The browser's HTTP cache repeats an answer with the age that it first had.
    if ((held?.record.seal.signedAt ?? 0) >= record.seal.signedAt) {
      return void copy.body?.cancel().catch(() => undefined);
    }
    await this.#store.keep(
      { record, first: 0, keepAlive },
      verifiedBlocks(record, chunksOf(copy)),
      ageMs,
    );
  }

  /** Stores what the proxy holds for a URL whose response the worker could not read. */
  async adopt(url: URL, keepAlive: KeepAlive, question?: Question): Promise<void> {
    const { record, ageMs } = (await this.look(url, question)) ?? {};
    if (!record || (await this.#store.sealed(record.path))?.record.version === record.version)
      return;
    const blocks =
      record.size === 0 ? verifiedBlocks(record, []) : await this.#origin.document(record);
    if (typeof blocks !== 'string')
      await this.#store.keep({ record, first: 0, keepAlive }, blocks, ageMs);
  }

  /** Asks about a URL that the visitor has been to, and obeys a `Clear-Site-Data` that it sent. */
  async look(url: URL, question?: Question): Promise<ProxyStatus | undefined> {
    const status = await this.#visitor.ask(url, 'include', question);
    if (status?.clearsSiteData) await this.clear();
    return status;
  }

  async clear(): Promise<void> {
    const sealed = (await this.#store.rows()).filter(({ record }) => record.seal);
    await Promise.all(sealed.map(({ record }) => this.#store.discard(record)));
  }

  /** A POST or the like may have signed the visitor in, or changed the document at its URL. */
  async afterWrite(url: URL): Promise<void> {
    for (const ms of AFTER_WRITE_MS) {
      await delay(ms);
      const status = await this.look(url);
      if (!status) return;
      const held = await this.#store.sealed(keyOf(url));
      const isOutdated =
        held && !status.isPersonal && held.record.version !== status.record?.version;
      if (isOutdated) await this.#store.discard(held.record);
    }
  }
}
