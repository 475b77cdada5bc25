import { concat, utf8, type Bytes } from '../../content/bytes.ts';

/** Every browser takes segments of this size, and Chromium moves no more in longer ones. */
export const MAX_SEGMENT_BYTES = 64 * 1024;
/** A message's JSON. Documents and catalogues travel beside it, as payloads. */
export const MAX_MESSAGE_BYTES = 1024 * 1024;
/** Objects and arrays inside each other. The deepest real message has 7. */
export const MAX_NESTING = 32;
export const CHUNK_HEADER_BYTES = 5;
const DEFLATED_HEADER_BYTES = 7;

/** The first byte of a segment. */
const MESSAGE = 0;
const MESSAGE_PART = 1;
const CHUNK = 2;
const DEFLATED_CHUNK = 3;

/** One segment, or several if the message is long. They must be sent with no other message between. */
export function messageSegments(message: unknown, segmentBytes: number): Bytes[] {
  const text = utf8(JSON.stringify(message));
  const segments: Bytes[] = [];
  for (let start = 0; start < text.length; start += segmentBytes - 1) {
    const end = start + segmentBytes - 1;
    const kind = end < text.length ? MESSAGE_PART : MESSAGE;
    segments.push(concat([Uint8Array.of(kind), text.subarray(start, end)]));
  }
  return segments;
}

export function chunkSegment(payload: number, bytes: Uint8Array): Bytes {
  const segment = new Uint8Array(CHUNK_HEADER_BYTES + bytes.length);
  segment[0] = CHUNK;
  new DataView(segment.buffer).setUint32(1, payload);
  segment.set(bytes, CHUNK_HEADER_BYTES);
  return segment;
}

/** `size` is that of the bytes before they were deflated, and under 64 KiB. */
export function deflatedSegment(payload: number, deflated: Uint8Array, size: number): Bytes {
  const header = new DataView(new ArrayBuffer(DEFLATED_HEADER_BYTES));
  header.setUint8(0, DEFLATED_CHUNK);
  header.setUint32(1, payload);
  header.setUint16(CHUNK_HEADER_BYTES, size);
  return concat([new Uint8Array(header.buffer), deflated]);
}

export interface Chunk {
  payload: number;
  bytes: Uint8Array;
  /** Present if the bytes are deflated. */
  inflatedSize?: number;
}

export type Decoded =
  | { type: 'message'; message: unknown }
  | ({ type: 'chunk' } & Chunk)
  | { type: 'incomplete' }
  | { type: 'malformed' };

const [QUOTE, BACKSLASH, OPEN, CLOSE] = [0x22, 0x5c, 0x7b, 0x7d];

/** Of JSON in UTF-8. A square bracket differs from its brace by one bit. */
function nestingOf(json: Uint8Array): number {
  let [depth, deepest, isInString] = [0, 0, false];
  for (let at = 0; at < json.length; at++) {
    const byte = json[at] as number;
    if (byte === QUOTE) isInString = !isInString;
    else if (isInString) at += Number(byte === BACKSLASH);
    else if ((byte | 0x20) === OPEN) deepest = Math.max(deepest, ++depth);
    else if ((byte | 0x20) === CLOSE) depth--;
  }
  return deepest;
}

/** Reads one link's segments, in order. It never throws, and holds at most one message. */
export class SegmentReader {
  readonly #decoder = new TextDecoder('utf-8', { fatal: true });
  #parts: Uint8Array[] = [];
  #partBytes = 0;

  read(segment: Uint8Array): Decoded {
    const [kind] = segment;
    if (segment.length < 2 || segment.length > MAX_SEGMENT_BYTES) return { type: 'malformed' };
    if (kind === CHUNK && segment.length > CHUNK_HEADER_BYTES) {
      const payload = new DataView(segment.buffer, segment.byteOffset).getUint32(1);
      return { type: 'chunk', payload, bytes: segment.subarray(CHUNK_HEADER_BYTES) };
    }
    if (kind === DEFLATED_CHUNK && segment.length > DEFLATED_HEADER_BYTES) {
      const header = new DataView(segment.buffer, segment.byteOffset);
      const [payload, inflatedSize] = [header.getUint32(1), header.getUint16(CHUNK_HEADER_BYTES)];
      const bytes = segment.subarray(DEFLATED_HEADER_BYTES);
      // So that a payload never takes more memory than its announced size.
      if (bytes.length < inflatedSize) return { type: 'chunk', payload, bytes, inflatedSize };
    }
    if (kind !== MESSAGE && kind !== MESSAGE_PART) return { type: 'malformed' };

    this.#partBytes += segment.length - 1;
    if (this.#partBytes > MAX_MESSAGE_BYTES) return { type: 'malformed' };
    this.#parts.push(segment.subarray(1));
    if (kind === MESSAGE_PART) return { type: 'incomplete' };
    const text = concat(this.#parts);
    this.#parts = [];
    this.#partBytes = 0;
    if (nestingOf(text) > MAX_NESTING) return { type: 'malformed' };
    try {
      return { type: 'message', message: JSON.parse(this.#decoder.decode(text)) };
    } catch {
      return { type: 'malformed' };
    }
  }
}
