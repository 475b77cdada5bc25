import type { PayloadHeader } from './link-protocol.ts';
import { MAX_PAYLOADS } from './outbox.ts';
import { Queue } from './queue.ts';

/** Seconds that a payload may wait for its next chunk on a link that carries no other. */
const STALL_TICKS = 10;

export interface IncomingPayload {
  size: number;
  chunks: Queue<Uint8Array>;
}

interface Arriving {
  chunks: Queue<Uint8Array>;
  missingBytes: number;
  idleTicks: number;
}

/** The payloads that are arriving on one link. Methods return false for a breach of the protocol. */
export class Inbox {
  readonly #arriving = new Map<number, Arriving>();
  readonly #sendCancel: (id: number) => void;
  #wasBusy = false;

  constructor(sendCancel: (id: number) => void) {
    this.#sendCancel = sendCancel;
  }

  open({ id, size }: PayloadHeader): IncomingPayload | false {
    if (this.#arriving.has(id) || this.#arriving.size >= MAX_PAYLOADS) return false;
    const chunks = new Queue<Uint8Array>(() => {
      this.#arriving.delete(id);
      this.#sendCancel(id);
    });
    if (size === 0) chunks.end();
    else this.#arriving.set(id, { chunks, missingBytes: size, idleTicks: 0 });
    return { size, chunks };
  }

  add(id: number, bytes: Uint8Array): boolean {
    const payload = this.#arriving.get(id);
    // Chunks that were in flight when it was cancelled.
    if (!payload) return true;
    if (bytes.length > payload.missingBytes) return false;
    this.#wasBusy = true;
    payload.idleTicks = 0;
    payload.missingBytes -= bytes.length;
    payload.chunks.push(bytes);
    if (payload.missingBytes === 0) this.#end(id);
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

  #end(id: number, error?: Error): void {
    this.#arriving.get(id)?.chunks.end(error);
    this.#arriving.delete(id);
  }
}
