import { MAX_BUFFERED_BLOCKS } from '../../src/peer/transfer/body.ts';
import type { Bytes } from '../../src/content/bytes.ts';
import { BLOCK_BYTES, etagOf, type DocumentRecord } from '../../src/content/record.ts';
import { cacheStatus, OWN_STATUS } from './cache-status.ts';
import type { Span } from './range.ts';
import type { BlockRequest, Source } from '../sources/source.ts';

export interface Reading {
  /** Finds a source for the rest of the document, from block `first` on. */
  resume(first: number): Promise<Source | undefined>;
  count(source: Source['detail'], bytes: number): void;
}

/** Built from the signed record alone: no header comes from a peer. */
export function documentResponse(
  wanted: BlockRequest,
  source: Source,
  span: Span | undefined,
  reading: Reading,
): Response {
  const { record } = wanted;
  const { start, end } = span ?? { start: 0, end: record.size };
  const headers = {
    // The browser's memory cache must come back to the worker, or it would hide a correction.
    'cache-control': 'no-cache',
    'x-content-type-options': 'nosniff',
    ...record.headers,
    ...(end - start > MAX_BUFFERED_BLOCKS * BLOCK_BYTES && { 'cache-control': 'no-store' }),
    'accept-ranges': 'bytes',
    age: String(Math.floor(source.ageMs / 1000)),
    'cache-status': cacheStatus(source),
    'content-length': String(end - start),
    date: new Date(Date.now() - source.ageMs).toUTCString(),
    etag: etagOf(record),
    ...(span && { 'content-range': `bytes ${start}-${end - 1}/${record.size}` }),
  };
  const init = { status: span ? 206 : record.status, headers };
  // A stream even for one block: Chromium is slower with a body given as bytes.
  return new Response(
    streamOf(sliced(source, wanted.first, { start, end }, reading), wanted),
    init,
  );
}

/** The query is kept, as a static host's redirect from `/talks` to `/talks/` keeps it. */
export function redirectResponse(record: DocumentRecord, root: URL, search: string): Response {
  const { location: target = '/' } = record.headers;
  const location = (/^\/(?!\/)/.test(target) ? root.href + target.slice(1) : target) + search;
  const headers = { location, 'cache-status': OWN_STATUS };
  return new Response(null, { status: record.status, headers });
}

export function unsatisfiableResponse({ size }: DocumentRecord): Response {
  const headers = { 'content-range': `bytes */${size}`, 'cache-status': OWN_STATUS };
  return new Response(null, { status: 416, headers });
}

/**
 * Throws rather than end early, so that a short body never passes as whole. A source comes with its
 * first block, so each resumption gets further, and there need be no limit on them.
 */
async function* sliced(
  source: Source,
  first: number,
  { start, end }: Span,
  { resume, count }: Reading,
): AsyncGenerator<Bytes, undefined> {
  let index = first;
  for (let next: Source | undefined = source; next; next = await resume(index)) {
    try {
      for await (const block of next.blocks) {
        const offset = index++ * BLOCK_BYTES;
        const part = block.subarray(Math.max(0, start - offset), end - offset);
        count(next.detail, part.length);
        if (part.length > 0) yield part;
        if (index * BLOCK_BYTES >= end) return;
      }
      if (end === 0) return;
    } catch {
      // The next source takes over at this block.
    }
  }
  throw new Error('No source could finish the document.');
}

function streamOf(chunks: AsyncGenerator<Bytes>, wanted: BlockRequest): ReadableStream<Bytes> {
  let finish: () => void;
  // A worker with nothing to wait for is stopped, even in the middle of a stream.
  wanted.keepAlive(new Promise<void>((resolve) => (finish = resolve)));
  return new ReadableStream({
    async pull(controller) {
      try {
        const { done, value } = await chunks.next();
        if (!done) return controller.enqueue(value);
        controller.close();
      } catch (error) {
        controller.error(error);
      }
      finish();
    },
    async cancel() {
      await chunks.return(undefined);
      finish();
    },
  });
}
