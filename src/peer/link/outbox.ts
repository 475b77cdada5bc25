import { TokenBucket } from '../../core/limits/token-bucket.ts';
import type { Bytes } from '../../content/bytes.ts';
import { HIGH_WATER_BYTES, type Channel } from './channel.ts';
import { deflate, isCompressible, MIN_DEFLATE_BYTES } from './compression.ts';
import { CHUNK_HEADER_BYTES, chunkSegment, deflatedSegment, messageSegments } from './segments.ts';
import { costOf, MESSAGE_RATES, type LinkMessage, type PayloadHeader } from './messages.ts';
import { RECEIPT_BYTES, SendWindow } from './send-window.ts';

/** Messages skip the queue, so this bounds what a neighbour that never reads can make us hold. */
const MAX_BUFFERED_BYTES = 8 * 1024 * 1024;

/** In each direction of one link. Each holds a block in memory. */
export const MAX_PAYLOADS = 256;

/** A payload up to this size goes first, and may overfill the window by as much. */
const SMALL_BYTES = 64 * 1024;

export interface OutgoingPayload {
  size: number;
  /** Text is deflated on the way. */
  contentType?: string | undefined;
  /** Sent when no other payload is ready, and one block after another rather than by turns. */
  isBulk?: boolean | undefined;
  read(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** The link's own. Each answers something, and holding one back would harm the link. */
const UPKEEP = new Set(['hello', 'ping', 'pong', 'receipt', 'cancel', 'abort']);

const LANES = ['small', 'plain', 'bulk'] as const;
type Lane = (typeof LANES)[number];

interface Turn {
  id: number;
  segment: Bytes;
  done(): void;
}

/** The sending half of a link. Messages go at once; payloads take turns as receipts make room. */
export class Outbox {
  readonly #channel: Channel;
  readonly #window = new SendWindow();
  readonly #bucket = new TokenBucket(MESSAGE_RATES.sent.burst, MESSAGE_RATES.sent.perSecond);
  readonly #sending = new Set<number>();
  readonly #waiting: Record<Lane, Turn[]> = { small: [], plain: [], bulk: [] };
  #lastBulk: Promise<unknown> = Promise.resolve();
  #nextId = 0;
  readonly #onSend: (message: LinkMessage) => void;

  constructor(channel: Channel, onSend: (message: LinkMessage) => void) {
    this.#channel = channel;
    this.#onSend = onSend;
  }

  /** Whether chunk segments have been sent for which no receipt has come. */
  get isOwedReceipt(): boolean {
    return this.#window.hasSegmentsInFlight;
  }

  /** False if the neighbour is too far behind to take it, or has been sent all that it allows. */
  send(message: LinkMessage): boolean {
    const channel = this.#channel;
    if (channel.bufferedBytes > MAX_BUFFERED_BYTES) return false;
    const segments = messageSegments(message, channel.maxSegmentBytes);
    const cost = segments.reduce((sum, segment) => sum + costOf(segment), 0);
    if (!UPKEEP.has(message.type) && !this.#bucket.spend(performance.now(), cost)) return false;
    for (const segment of segments) channel.send(segment);
    this.#onSend(message);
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

  /** False for a receipt of what was never sent. */
  noteReceipt(total: number): boolean {
    if (!this.#window.noteReceipt(total, performance.now())) return false;
    this.drain();
    return true;
  }

  cancel(id: number): void {
    this.#sending.delete(id);
    for (const turns of Object.values(this.#waiting)) {
      const at = turns.findIndex((turn) => turn.id === id);
      if (at >= 0) turns.splice(at, 1)[0]?.done();
    }
  }

  drain(): void {
    for (const lane of LANES) {
      const leastRoom = lane === 'small' ? -SMALL_BYTES : 0;
      while (
        this.#window.roomBytes > leastRoom &&
        this.#channel.bufferedBytes <= HIGH_WATER_BYTES
      ) {
        const turn = this.#waiting[lane].shift();
        if (!turn) break;
        this.#window.noteSegment(turn.segment.length, performance.now());
        this.#channel.send(turn.segment);
        turn.done();
      }
    }
  }

  close(): void {
    for (const id of this.#sending) this.cancel(id);
  }

  async #pump(id: number, payload: OutgoingPayload): Promise<void> {
    const lane = payload.isBulk ? 'bulk' : payload.size <= SMALL_BYTES ? 'small' : 'plain';
    const isText = isCompressible(payload.contentType ?? '');
    for await (const block of payload.read()) {
      const send = (): Promise<void> => this.#sendBlock(id, block, lane, isText);
      await (lane === 'bulk' ? (this.#lastBulk = this.#lastBulk.then(send, send)) : send());
      if (!this.#sending.has(id)) return;
    }
  }

  /** Each segment is deflated alone, since a `CompressionStream` cannot be flushed after a block. */
  async #sendBlock(id: number, block: Uint8Array, lane: Lane, isText: boolean): Promise<void> {
    for (let rest = block; rest.length > 0 && this.#sending.has(id);) {
      const piece = rest.subarray(0, this.#pieceBytes(rest.length, isText || lane === 'small'));
      rest = rest.subarray(piece.length);
      const packed =
        isText && piece.length >= MIN_DEFLATE_BYTES
          ? deflatedSegment(id, await deflate(piece), piece.length)
          : undefined;
      const segment = packed && packed.length < piece.length ? packed : chunkSegment(id, piece);
      if (!this.#sending.has(id)) return;
      await new Promise<void>((done) => {
        this.#waiting[lane].push({ id, segment, done });
        this.drain();
      });
    }
  }

  /** Equal pieces, of which several fit in the window unless they are to be as long as can be. */
  #pieceBytes(restBytes: number, isLongest: boolean): number {
    const fitting = isLongest ? Infinity : Math.max(this.#window.bytes / 3, RECEIPT_BYTES);
    const longest = Math.min(fitting, this.#channel.maxSegmentBytes - CHUNK_HEADER_BYTES);
    return Math.ceil(restBytes / Math.ceil(restBytes / Math.floor(longest)));
  }
}
