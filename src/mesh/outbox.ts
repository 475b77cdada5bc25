import { HIGH_WATER_BYTES, type Channel } from './channel.ts';
import { CHUNK_HEADER_BYTES, chunkFrame, messageFrames } from './frames.ts';
import type { LinkMessage, PayloadHeader } from './link-protocol.ts';

/** Messages skip the queue, so this bounds what a neighbour that never reads can make us hold. */
const MAX_BUFFERED_BYTES = 8 * 1024 * 1024;

/** In each direction of one link. Each holds a block in memory. */
export const MAX_PAYLOADS = 256;

export interface OutgoingPayload {
  size: number;
  read(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** The sending half of a link. Messages go at once; payloads take turns as the channel drains. */
export class Outbox {
  readonly #channel: Channel;
  readonly #sending = new Set<number>();
  #waiting: (() => void)[] = [];
  #nextId = 0;

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  /** False if the neighbour is too far behind to take it. */
  send(message: LinkMessage): boolean {
    const channel = this.#channel;
    if (channel.bufferedBytes > MAX_BUFFERED_BYTES) return false;
    for (const frame of messageFrames(message, channel.maxFrameBytes)) channel.send(frame);
    return true;
  }

  sendWith(payload: OutgoingPayload, message: (header: PayloadHeader) => LinkMessage): boolean {
    const id = this.#nextId++ % 2 ** 32;
    if (this.#sending.size >= MAX_PAYLOADS) return false;
    if (!this.send(message({ id, size: payload.size }))) return false;
    this.#sending.add(id);
    this.#pump(id, payload)
      .catch(() => this.#sending.has(id) && this.send({ type: 'abort', id }))
      .finally(() => this.#sending.delete(id));
    return true;
  }

  cancel(id: number): void {
    this.#sending.delete(id);
  }

  drain(): void {
    for (const wake of this.#waiting.splice(0)) wake();
  }

  close(): void {
    this.#sending.clear();
    this.drain();
  }

  async #pump(id: number, payload: OutgoingPayload): Promise<void> {
    const channel = this.#channel;
    const step = channel.maxFrameBytes - CHUNK_HEADER_BYTES;
    for await (const block of payload.read()) {
      for (let start = 0; start < block.length; start += step) {
        while (this.#sending.has(id) && channel.bufferedBytes > HIGH_WATER_BYTES) {
          await new Promise<void>((resolve) => this.#waiting.push(resolve));
        }
        if (!this.#sending.has(id)) return;
        channel.send(chunkFrame(id, block.subarray(start, start + step)));
        // Lets every other payload that is ready send a frame too.
        await undefined;
      }
    }
  }
}
