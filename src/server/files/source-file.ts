import { constants, type BigIntStats } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { BLOCK_BYTES } from '../../content/record.ts';
import type { Insertion } from '../publish/page-script.ts';

/** A file on disk, as it was when it was hashed. */
export interface Source {
  location: string;
  stamp: string;
  insertion?: Insertion;
}

/** The bytes on disk are no longer those that were hashed. */
export class SourceChanged extends Error {
  constructor(place?: string) {
    super(`${place ?? 'it'} changed while it was read`);
  }
}

/** All that is kept of a file's status. The rest takes over a kilobyte a file. */
export type Stats = Pick<BigIntStats, 'dev' | 'ino' | 'size' | 'mtimeNs' | 'ctimeNs'>;

/** The change time catches a tool that restores the modification time. */
export const stampOf = (stats: Stats): string =>
  [stats.dev, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(':');

/** Opens the very file that was found, and not a link or pipe that has taken its place. */
export async function openSource({ location, stamp }: Source): Promise<FileHandle> {
  const file = await open(location, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    if (stampOf(await file.stat({ bigint: true })) !== stamp) throw new SourceChanged(location);
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Throws `SourceChanged` if the file ends before `end`. */
export async function readSpan(
  file: FileHandle,
  start: number,
  end: number,
): Promise<Buffer<ArrayBuffer>> {
  const bytes = Buffer.allocUnsafe(Math.max(0, end - start));
  for (let filled = 0; filled < bytes.length;) {
    const { bytesRead } = await file.read(bytes, filled, bytes.length - filled, start + filled);
    if (bytesRead === 0) throw new SourceChanged();
    filled += bytesRead;
  }
  return bytes;
}

/** One block of the document as it is served: `size` bytes in all, the insertion among them. */
export async function readBlock(
  file: FileHandle,
  index: number,
  size: number,
  insertion: Insertion | undefined,
): Promise<Buffer<ArrayBuffer>> {
  const start = index * BLOCK_BYTES;
  const end = Math.min(size, start + BLOCK_BYTES);
  if (!insertion) return readSpan(file, start, end);
  const { offset, bytes } = insertion;
  return Buffer.concat([
    await readSpan(file, start, Math.min(end, offset)),
    bytes.subarray(Math.max(0, start - offset), Math.max(0, end - offset)),
    await readSpan(file, Math.max(start - bytes.length, offset), end - bytes.length),
  ]);
}
