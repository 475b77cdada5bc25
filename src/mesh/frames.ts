import { concat, utf8, type Bytes } from '../trust/bytes.ts';

/** Chromium moves three times as much in frames of this size as in 16 KiB ones, and no more above. */
export const MAX_FRAME_BYTES = 64 * 1024;
/** A message's JSON. Documents and catalogues travel beside it, as payloads. */
export const MAX_MESSAGE_BYTES = 1024 * 1024;
export const CHUNK_HEADER_BYTES = 5;

/** The first byte of a frame. */
const MESSAGE = 0;
const MESSAGE_PART = 1;
const CHUNK = 2;

/** One frame, or several if the message is long. They must be sent with no other message between. */
export function messageFrames(message: unknown, frameBytes: number): Bytes[] {
  const text = utf8(JSON.stringify(message));
  const frames: Bytes[] = [];
  for (let start = 0; start < text.length; start += frameBytes - 1) {
    const end = start + frameBytes - 1;
    const kind = end < text.length ? MESSAGE_PART : MESSAGE;
    frames.push(concat([Uint8Array.of(kind), text.subarray(start, end)]));
  }
  return frames;
}

export function chunkFrame(payload: number, bytes: Uint8Array): Bytes {
  const frame = new Uint8Array(CHUNK_HEADER_BYTES + bytes.length);
  frame[0] = CHUNK;
  new DataView(frame.buffer).setUint32(1, payload);
  frame.set(bytes, CHUNK_HEADER_BYTES);
  return frame;
}

export type Decoded =
  | { type: 'message'; message: unknown }
  | { type: 'chunk'; payload: number; bytes: Uint8Array }
  | { type: 'incomplete' }
  | { type: 'malformed' };

/** Reads one link's frames, in order. It never throws, and holds at most one message. */
export class FrameReader {
  readonly #decoder = new TextDecoder('utf-8', { fatal: true });
  #parts: Uint8Array[] = [];
  #partBytes = 0;

  read(frame: Uint8Array): Decoded {
    const [kind] = frame;
    if (frame.length < 2 || frame.length > MAX_FRAME_BYTES) return { type: 'malformed' };
    if (kind === CHUNK && frame.length > CHUNK_HEADER_BYTES) {
      const payload = new DataView(frame.buffer, frame.byteOffset).getUint32(1);
      return { type: 'chunk', payload, bytes: frame.subarray(CHUNK_HEADER_BYTES) };
    }
    if (kind !== MESSAGE && kind !== MESSAGE_PART) return { type: 'malformed' };

    this.#partBytes += frame.length - 1;
    if (this.#partBytes > MAX_MESSAGE_BYTES) return { type: 'malformed' };
    this.#parts.push(frame.subarray(1));
    if (kind === MESSAGE_PART) return { type: 'incomplete' };
    const text = concat(this.#parts);
    this.#parts = [];
    this.#partBytes = 0;
    try {
      return { type: 'message', message: JSON.parse(this.#decoder.decode(text)) };
    } catch {
      return { type: 'malformed' };
    }
  }
}
