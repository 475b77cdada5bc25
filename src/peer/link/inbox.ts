import { inflate } from './compression.ts';
import type { Chunk } from './segments.ts';
import type { PayloadHeader } from './messages.ts';
import { MAX_PAYLOADS } from './outbox.ts';
import { Queue } from './queue.ts';

/** Seconds that a payload may wait for its next chunk on a link that carries no other. */
const STALL_TICKS = 10;

/** Of the payloads that have begun on one link and not ended. The largest catalogue fits. */
export const MAX_UNFINISHED_BYTES = 48 * 1024 * 1024;

export interface IncomingPayload {
  size: number;
  /** For one reader. */
  chunks: AsyncIterable<Uint8Array> & { cancel(): void };
}

export interface InboxEvents {
  /** The reader wants no more of that payload. */
  cancel(id: number): void;
  /** A chunk did not inflate to its stated size. */
  badChunk(): void;
}

interface Arriving {
  chunks: Queue<Chunk>;
  size: number;
  missingBytes: number;
  idleTicks: number;
}

/** The payloads that are arriving on one link. Methods return false for a breach of the protocol. */
export class Inbox {
  readonly #arriving = new Map<number, Arriving>();
  readonly #events: InboxEvents;
  #wasBusy = false;
  #unfinishedBytes = 0;

  constructor(events: InboxEvents) {
    this.#events = events;
  }

  get isExpecting(): boolean {
    return this.#arriving.size > 0;
  }

  open({ id, size }: PayloadHeader): IncomingPayload | false {
    if (this.#arriving.has(id) || this.#arriving.size >= MAX_PAYLOADS) return false;
    const chunks = new Queue<Chunk>(() => {
      this.#end(id);
      this.#events.cancel(id);
    });
    if (size === 0) chunks.end();
    else this.#arriving.set(id, { chunks, size, missingBytes: size, idleTicks: 0 });
    const read = (): AsyncGenerator<Uint8Array> => this.#inflated(chunks);
    return { size, chunks: { [Symbol.asyncIterator]: read, cancel: () => chunks.cancel() } };
  }

  add(chunk: Chunk): boolean {
    const { payload: id, bytes, inflatedSize: size = bytes.length } = chunk;
    const payload = this.#arriving.get(id);
    // Chunks that were in flight when it was cancelled.
    if (!payload) return true;
    if (size > payload.missingBytes) return false;
    this.#wasBusy = true;
    payload.idleTicks = 0;
    payload.missingBytes -= size;
    payload.chunks.push(chunk);
    this.#unfinishedBytes += size;
    if (payload.missingBytes === 0) this.#end(id);
    else if (this.#unfinishedBytes > MAX_UNFINISHED_BYTES) payload.chunks.cancel();
    return true;
  }

  abort(id: number): void {
    this.#end(id, new Error('The neighbour could not finish sending.'));
  }

  /** Once a second. */
  tick(): void {
    for (const payload of this.#wasBusy ? [] : this.#arriving.values()) {
      if (++payload.idleTicks >= STALL_TICKS) payload.chunks.cancel();
    }
    this.#wasBusy = false;
  }

  close(): void {
    for (const id of this.#arriving.keys()) this.#end(id, new Error('The link closed.'));
  }

  /** A chunk is inflated only when it is read, so one that nobody wants costs nothing. */
  async *#inflated(chunks: Queue<Chunk>): AsyncGenerator<Uint8Array> {
    const refuse = (cause: unknown): never => {
      this.#events.badChunk();
      throw new Error('The neighbour sent a chunk that does not inflate.', { cause });
    };
    for await (const { bytes, inflatedSize } of chunks) {
      yield inflatedSize === undefined ? bytes : inflate(bytes, inflatedSize).catch(refuse);
    }
  }

  #end(id: number, error?: Error): void {
    const payload = this.#arriving.get(id);
    if (!payload) return;
    this.#unfinishedBytes -= payload.size - payload.missingBytes;
    payload.chunks.end(error);
    this.#arriving.delete(id);
  }
}
