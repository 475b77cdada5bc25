import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { MAX_BUFFERED_BLOCKS } from '../../peer/transfer/body.ts';
import { isCompressible } from '../../peer/link/compression.ts';
import { BLOCK_BYTES } from '../../content/record.ts';
import { placePageScript } from '../publish/page-script.ts';
import { MIN_GZIP_BYTES } from '../http/respond.ts';
import { tokensOf, valueOf, type Fields } from './fields.ts';

/** A larger response passes through, and is neither stored nor shared. */
export const MAX_BODY_BYTES = MAX_BUFFERED_BLOCKS * BLOCK_BYTES;

const gzip = promisify(zlib.gzip);
const DECODERS = new Map([
  ['gzip', promisify(zlib.gunzip)],
  ['x-gzip', promisify(zlib.gunzip)],
  ['deflate', promisify(zlib.inflate)],
  ['br', promisify(zlib.brotliDecompress)],
]);

export interface Body {
  /** What a page gets to read, unless `isOpaque`. */
  bytes: Buffer;
  /** Present where it is worth sending. */
  gzipped?: Buffer | undefined;
  /** It is still in a coding that could not be undone, and goes out as it came. */
  isOpaque?: true;
  /** Which of the two is the origin's very bytes, and so may have its strong tag. */
  original?: 'bytes' | 'gzipped' | undefined;
}

export const isPage = (fields: Fields): boolean =>
  /^text\/html/i.test(valueOf(fields, 'content-type') ?? '') &&
  !/^attachment/i.test(valueOf(fields, 'content-disposition') ?? '');

export function withPageScript(page: Buffer, isRoot: boolean): Buffer {
  const insertion = placePageScript(page, isRoot);
  if (!insertion) return page;
  const { offset, bytes } = insertion;
  return Buffer.concat([page.subarray(0, offset), bytes, page.subarray(offset)]);
}

const codingOf = (fields: Fields): string =>
  tokensOf(fields, 'content-encoding')
    .filter((each) => each !== 'identity')
    .join();

/** Undefined if its coding cannot be undone, or it is too large. */
export async function decodedBody(received: Buffer, fields: Fields): Promise<Buffer | undefined> {
  const coding = codingOf(fields);
  if (!coding) return received;
  return DECODERS.get(coding)?.(received, { maxOutputLength: MAX_BODY_BYTES }).catch(
    () => undefined,
  );
}

/** Decodes a response's body, gives a page the page script, and compresses text. */
export async function prepareBody(
  received: Buffer,
  fields: Fields,
  { mayTransform, isRoot }: { mayTransform: boolean; isRoot: boolean },
): Promise<Body> {
  const decoded = await decodedBody(received, fields);
  if (!decoded) return { bytes: received, isOpaque: true, original: 'bytes' };

  const bytes = mayTransform && isPage(fields) ? withPageScript(decoded, isRoot) : decoded;
  if (bytes === decoded && codingOf(fields) === 'gzip')
    return { bytes, gzipped: received, original: 'gzipped' };
  const isText = isCompressible(valueOf(fields, 'content-type') ?? '');
  const gzipped =
    mayTransform && isText && bytes.length >= MIN_GZIP_BYTES ? await gzip(bytes) : undefined;
  return { bytes, gzipped, original: bytes === received ? 'bytes' : undefined };
}
