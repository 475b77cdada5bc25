import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import Negotiator from 'negotiator';
import parseRange from 'range-parser';
import { isCompressible } from '../../peer/link/compression.ts';
import { downloads } from './downloads.ts';
import type { Encoding, Representation } from './representation.ts';

/** Below this, gzip's own framing takes back most of what it saves. */
export const MIN_GZIP_BYTES = 512;

/** A body up to this size fits in the system's own buffers, and waits for no turn. */
const SMALL_BYTES = 64 * 1024;

/** The browser's HTTP cache must always ask, or it would hide a correction from the worker. */
const COMMON_HEADERS = { 'cache-control': 'no-cache', 'x-content-type-options': 'nosniff' };

export interface Span {
  start: number;
  /** Exclusive. */
  end: number;
}

export function respondPlainly(
  response: ServerResponse,
  status: number,
  text: string,
  headers: OutgoingHttpHeaders = {},
): void {
  const body = text && `${text}\n`;
  response.writeHead(status, {
    ...COMMON_HEADERS,
    ...(body && { 'content-type': 'text/plain; charset=utf-8' }),
    'content-length': Buffer.byteLength(body),
    ...headers,
  });
  response.end(body);
}

/** The path is left as sent. It is only ever a key to look up, and never reaches the disk. */
export function splitTarget(target: string): { pathname: string; query: string } {
  const [, pathname, query = ''] = /^(?:https?:\/\/[^/?]*)?([^?#]*)(\?[^#]*)?/i.exec(target) ?? [];
  return { pathname: pathname || '/', query };
}

/** Answers with a 405, unless the method is GET or HEAD. */
export function refusesMethod({ method }: IncomingMessage, response: ServerResponse): boolean {
  const isRefused = method !== 'GET' && method !== 'HEAD';
  if (isRefused) respondPlainly(response, 405, 'Use GET or HEAD.', { allow: 'GET, HEAD' });
  return isRefused;
}

export const tagsIn = (header: string): string[] => header.split(',').map((tag) => tag.trim());

export const acceptsGzip = (request: IncomingMessage): boolean =>
  new Negotiator(request).encoding(['gzip', 'identity']) === 'gzip';

/** RFC 9110, §14.2: a server may ignore Range. This does for several spans, or a malformed one. */
export function wantedSpan(
  { method, headers }: IncomingMessage,
  { size, etag }: Pick<Representation, 'size' | 'etag'>,
): Span | 'unsatisfiable' | undefined {
  const { range, 'if-range': ifRange = etag } = headers;
  if (method !== 'GET' || !range?.startsWith('bytes=') || ifRange !== etag) return undefined;
  // range-parser refuses a suffix longer than the body; §14.1.2 says that it means all of it.
  const suffix = Number(/^bytes=-(\d+)$/.exec(range)?.[1]);
  if (suffix > size) return size > 0 ? { start: 0, end: size } : undefined;
  const spans = parseRange(size, range, { combine: true });
  if (spans === -1) return 'unsatisfiable';
  const only = spans !== -2 && spans.length === 1 ? spans[0] : undefined;
  return only && { start: only.start, end: only.end + 1 };
}

/** Reads ahead by one chunk, so that a fault at the start is known before any header is sent. */
async function primed(chunks: AsyncGenerator<Uint8Array>): Promise<AsyncIterable<Uint8Array>> {
  const ahead = [await chunks.next()].flatMap(({ done, value }) => (done ? [] : [value]));
  return (async function* () {
    yield* ahead.splice(0);
    yield* chunks;
  })();
}

/** Sends a body under HTTP's rules for conditions, ranges and compression. */
export async function respond(
  request: IncomingMessage,
  response: ServerResponse,
  body: Representation,
  status: 200 | 404 = 200,
): Promise<void> {
  const { etag, size } = body;
  const isFound = status === 200;
  const span = isFound ? wantedSpan(request, body) : undefined;
  const mayGzip = size >= MIN_GZIP_BYTES && isCompressible(body.headers['content-type'] ?? '');
  const offered: Encoding[] = body.compressed ? ['br', 'gzip'] : ['gzip'];
  const accepted =
    mayGzip && !span ? new Negotiator(request).encodings([...offered, 'identity']) : [];
  const encoding =
    accepted[0] === 'identity' ? undefined : offered.find((each) => accepted.includes(each));
  const caching: OutgoingHttpHeaders = {
    'cache-control': body.headers['cache-control'] ?? COMMON_HEADERS['cache-control'],
    ...(mayGzip && { vary: 'Accept-Encoding' }),
    // A strong tag promises these very bytes, so the compressed form gets a weak one.
    ...(isFound && { etag: encoding ? `W/${etag}` : etag }),
  };

  const { 'if-match': ifMatch = '*', 'if-none-match': ifNoneMatch = '' } = request.headers;
  if (isFound && !tagsIn(ifMatch).some((tag) => tag === '*' || tag === etag)) {
    return respondPlainly(response, 412, 'The document has changed.');
  }
  if (isFound && tagsIn(ifNoneMatch).some((tag) => ['*', etag, `W/${etag}`].includes(tag))) {
    return void response.writeHead(304, caching).end();
  }
  if (span === 'unsatisfiable') {
    const extent = { 'content-range': `bytes */${size}` };
    return respondPlainly(response, 416, 'That range is outside the document.', extent);
  }

  const { start, end } = span ?? { start: 0, end: size };
  const compressed = encoding && (await body.compressed?.(encoding));
  const length = encoding ? compressed?.length : end - start;
  const isHead = request.method === 'HEAD';
  if (!isHead && !compressed && end - start > SMALL_BYTES) await downloads.turn(response);
  if (response.destroyed) return;
  const chunks = isHead || compressed ? undefined : await primed(body.read(start, end));
  response.writeHead(span ? 206 : status, {
    ...COMMON_HEADERS,
    ...body.headers,
    ...caching,
    ...(isFound && { 'accept-ranges': 'bytes' }),
    ...(span && { 'content-range': `bytes ${start}-${end - 1}/${size}` }),
    ...(encoding && { 'content-encoding': encoding }),
    ...(length !== undefined && { 'content-length': length }),
  });
  if (!chunks) response.end(compressed);
  else if (encoding) await pipeline(chunks, createGzip(), response);
  else await pipeline(chunks, response);
}
