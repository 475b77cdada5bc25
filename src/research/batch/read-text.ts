import { readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { causeOf } from '../../server/failure.ts';

/** A file that cannot be read or written. Its message is one line, ready to show. */
export class FileError extends Error {
  override name = 'FileError';
}

export const MAX_TEXT_BYTES = 256e6;
const TOO_LARGE = `it is over ${MAX_TEXT_BYTES / 1e6} MB. Give a part of it`;

const startsWith = (bytes: Uint8Array, ...magic: number[]): boolean =>
  magic.every((byte, index) => bytes[index] === byte);

/** Both traces and JSON open with ASCII, so a zero byte gives away UTF-16 that has no mark. */
function encodingOf(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Reads UTF-8 or UTF-16, gzipped or not, whatever the file is called. */
export function readText(path: string): string {
  let text: string;
  try {
    if (statSync(path).size > MAX_TEXT_BYTES) throw new Error(TOO_LARGE);
    const stored = readFileSync(path);
    const bytes = startsWith(stored, 0x1f, 0x8b) ? unzip(stored) : stored;
    text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  } catch (error) {
    throw new FileError(`Cannot read ${path}: ${causeOf(error)}.`);
  }
  if (!text.includes('\0')) return text;
  throw new FileError(`Cannot read ${path}: it is not text. Only gzip is unpacked, so unpack it.`);
}

function unzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_TEXT_BYTES });
  } catch (error) {
    if (error instanceof RangeError) throw new Error(TOO_LARGE, { cause: error });
    // zlib's numbers are not the system's, so `causeOf` must not look them up.
    throw new Error(`its gzip data is damaged (${(error as Error).message})`, { cause: error });
  }
}
