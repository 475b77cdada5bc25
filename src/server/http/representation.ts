import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import { BLOCK_BYTES, etagOf, isBlockOf, type DocumentRecord } from '../../content/record.ts';
import type { Insertion } from '../publish/page-script.ts';
import { readBlock, SourceChanged } from '../files/source-file.ts';

export type Encoding = 'br' | 'gzip';

/** A body and what describes it, before ranges, conditions and compression. */
export interface Representation {
  headers: Record<string, string>;
  /** Strong, with its quotes. */
  etag: string;
  size: number;
  /** `end` is exclusive. */
  read(start: number, end: number): AsyncGenerator<Uint8Array>;
  /** Present where the compressed body is worth keeping. */
  compressed?(encoding: Encoding): Promise<Buffer>;
}

export const digestOf = (bytes: Buffer): string =>
  createHash('sha256').update(bytes).digest('base64url').slice(0, 22);

/** The best quality takes a hundred times as long, which pays only for what every visitor loads once. */
export const brotli = (bytes: Buffer, isBest = false): Promise<Buffer> =>
  promisify(brotliCompress)(bytes, {
    params: { [constants.BROTLI_PARAM_QUALITY]: isBest ? 11 : 5 },
  });

export function inMemory(
  bytes: Buffer,
  headers: Record<string, string>,
  toBrotli = () => brotli(bytes),
): Representation {
  const forms: Partial<Record<Encoding, Promise<Buffer>>> = {};
  return {
    headers,
    etag: `"${digestOf(bytes)}"`,
    size: bytes.length,
    async *read(start, end) {
      yield bytes.subarray(start, end);
    },
    compressed: (encoding) =>
      (forms[encoding] ??= encoding === 'br' ? toBrotli() : promisify(gzip)(bytes)),
  };
}

/** Checks each block against the record, since a file can change while it is being sent. */
export function onDisk(
  record: DocumentRecord,
  file: FileHandle,
  insertion: Insertion | undefined,
): Representation {
  return {
    headers: record.headers,
    etag: etagOf(record),
    size: record.size,
    async *read(start, end) {
      for (let index = Math.floor(start / BLOCK_BYTES); index * BLOCK_BYTES < end; index++) {
        const block = await readBlock(file, index, record.size, insertion);
        if (!(await isBlockOf(record, index, block))) throw new SourceChanged(record.path);
        const offset = index * BLOCK_BYTES;
        yield block.subarray(Math.max(0, start - offset), end - offset);
      }
    },
  };
}
