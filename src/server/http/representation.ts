import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { BLOCK_BYTES, etagOf, isBlockOf, type DocumentRecord } from '../../content/record.ts';
import type { Insertion } from '../publish/page-script.ts';
import { readBlock, SourceChanged } from '../files/source-file.ts';

/** A body and what describes it, before ranges, conditions and compression. */
export interface Representation {
  headers: Record<string, string>;
  /** Strong, with its quotes. */
  etag: string;
  size: number;
  /** `end` is exclusive. */
  read(start: number, end: number): AsyncGenerator<Uint8Array>;
  /** Present where the compressed body is worth keeping. */
  gzipped?(): Promise<Buffer>;
}

export const digestOf = (bytes: Buffer): string =>
  createHash('sha256').update(bytes).digest('base64url').slice(0, 22);

export function inMemory(bytes: Buffer, headers: Record<string, string>): Representation {
  let compressed: Promise<Buffer> | undefined;
  return {
    headers,
    etag: `"${digestOf(bytes)}"`,
    size: bytes.length,
    async *read(start, end) {
      yield bytes.subarray(start, end);
    },
    gzipped: () => (compressed ??= promisify(gzip)(bytes)),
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
