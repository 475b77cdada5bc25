import { concat, sha256, utf8, type Bytes } from './bytes.ts';

export const RECORD_FORMAT = 1;
/** Of a live site's public copy. An earlier release passes over it, and so never shows it online. */
export const PUBLIC_COPY_FORMAT = 2;

/** Smaller blocks reach the page sooner; larger ones keep the catalogue short. */
export const BLOCK_BYTES = 256 * 1024;

/** What the publisher states about one document. The catalogue's signature covers it, or its seal. */
export interface DocumentRecord {
  format: typeof RECORD_FORMAT | typeof PUBLIC_COPY_FORMAT;
  /** From the site's root, in the form that `documentPath` gives. */
  path: string;
  status: number;
  /** Lower-case names. A redirect's `location` is a URL path from the site's root. */
  headers: Record<string, string>;
  size: number;
  /** A digest of the status, headers and bytes: equal versions are equal responses. */
  version: string;
  ttlSeconds: number;
  /** Present when an expired copy must never be served. */
  mustRevalidate?: true;
  /** SHA-256 of each block, in base64url. */
  blocks: string[];
  /** On a proxied document, whose `path` is as in its URL, with the query. The later `signedAt` wins. */
  seal?: { site: string; signedAt: number; signature: string };
  /** On a public copy: a visitor's own answer may be another, or is sure to be, as it sets a cookie. */
  differs?: 'maybe' | 'surely';
  /** Never signed. A terminal marks an asset that has been removed, and is kept for open pages. */
  retired?: true;
}

export type RecordFacts = Omit<
  DocumentRecord,
  'format' | 'version' | 'seal' | 'differs' | 'retired'
>;

export async function createRecord(facts: RecordFacts): Promise<DocumentRecord> {
  const { path, status, headers, size, ttlSeconds, mustRevalidate, blocks } = facts;
  const digest = await sha256(utf8(JSON.stringify([status, headers, size, blocks])));
  const version = digest.slice(0, 22);
  const rules = mustRevalidate ? { ttlSeconds, mustRevalidate } : { ttlSeconds };
  return { format: RECORD_FORMAT, path, status, headers, size, version, ...rules, blocks };
}

export const isPublicCopy = ({ format }: DocumentRecord): boolean => format === PUBLIC_COPY_FORMAT;

export const etagOf = (record: DocumentRecord): string => `"${record.version}"`;

export function blockSize(record: DocumentRecord, index: number): number {
  return Math.min(BLOCK_BYTES, record.size - index * BLOCK_BYTES);
}

export async function isBlockOf(
  record: DocumentRecord,
  index: number,
  block: Bytes,
): Promise<boolean> {
  return (await sha256(block)) === record.blocks[index];
}

/** Regroups chunks of any size into blocks. Each block owns its whole buffer. */
export async function* intoBlocks(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<Bytes> {
  let parts: Uint8Array[] = [];
  let filled = 0;
  for await (let chunk of chunks) {
    while (filled + chunk.length >= BLOCK_BYTES) {
      const room = BLOCK_BYTES - filled;
      yield concat([...parts, chunk.subarray(0, room)]);
      chunk = chunk.subarray(room);
      parts = [];
      filled = 0;
    }
    parts.push(chunk);
    filled += chunk.length;
  }
  if (filled > 0) yield concat(parts);
}

/** The size and block hashes of a body, holding one block in memory at a time. */
export async function measure(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): Promise<Pick<DocumentRecord, 'size' | 'blocks'>> {
  const blocks: string[] = [];
  let size = 0;
  for await (const block of intoBlocks(chunks)) {
    blocks.push(await sha256(block));
    size += block.length;
  }
  return { size, blocks };
}
