import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { attempt } from './failure.ts';

const CHUNK_BYTES = 256 * 1024;

export interface Content {
  /** The bytes, or the path of a file to copy, which may be too large to hold. */
  source: Uint8Array | string;
  digest: string;
  bytes: number;
}

export function digestOf(source: Content['source']): string {
  const hash = createHash('sha256');
  if (typeof source !== 'string') return hash.update(source).digest('hex');
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  const file = openSync(source, 'r');
  try {
    for (let read; (read = readSync(file, chunk)) > 0;) hash.update(chunk.subarray(0, read));
  } finally {
    closeSync(file);
  }
  return hash.digest('hex');
}

function contentOf(source: Content['source']): Content {
  if (typeof source !== 'string') return { source, digest: digestOf(source), bytes: source.length };
  return attempt(`Cannot read ${source}`, () => ({
    source,
    digest: digestOf(source),
    bytes: statSync(source).size,
  }));
}

/** A guide's files, by their paths in it, before any is written. */
export class Contents extends Map<string, Content> {
  add(path: string, content: string | Uint8Array): void {
    this.set(path, contentOf(typeof content === 'string' ? Buffer.from(content) : content));
  }

  /** Gives a file a URL that changes when its content does, and that ends in its own name. */
  addHashed(
    folder: string,
    name: string,
    source: Content['source'],
  ): { url: string; bytes: number } {
    const content = contentOf(source);
    // A name that any file system can hold, and that no host hides or misreads.
    const plainName = basename(name)
      .normalize()
      .replace(/^\.|[\p{Cc}\\:*?"<>|#%]/gu, '_');
    const parent = `${folder}/${content.digest.slice(0, 8)}`;
    this.set(`${parent}/${plainName}`, content);
    return { url: `${parent}/${encodeURIComponent(plainName)}`, bytes: content.bytes };
  }
}
