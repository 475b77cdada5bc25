import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { LIVE_HEADERS } from '../../peer/origin/live-protocol.ts';
import { acceptsGzip, tagsIn, wantedSpan } from '../http/respond.ts';
import { ageOf, type Entry } from './entries.ts';
import { dateOf, tokensOf, valueOf, without, type Fields } from './fields.ts';

/** Proxies in front allow about 4 kB for all of a response's headers. */
const MAX_RECORD_CHARS = 1500;

const weak = (tag: string): string => (tag.startsWith('W/') ? tag : `W/${tag}`);

/** RFC 9111, §4.3.2. */
function isNotModified({ headers }: IncomingMessage, { status, fields }: Entry): boolean {
  const { 'if-none-match': tags, 'if-modified-since': since } = headers;
  const etag = valueOf(fields, 'etag');
  if (status !== 200) return false;
  if (tags !== undefined) {
    return tagsIn(tags).some(
      (tag) => tag === '*' || (etag !== undefined && weak(tag) === weak(etag)),
    );
  }
  return dateOf(valueOf(fields, 'last-modified') ?? valueOf(fields, 'date')) <= dateOf(since);
}

function recordHeader({ record }: Entry): OutgoingHttpHeaders {
  const text = record && Buffer.from(JSON.stringify(record)).toString('base64url');
  return text ? { [LIVE_HEADERS.record]: text.length > MAX_RECORD_CHARS ? 'ask' : text } : {};
}

export function withVary(fields: Fields, ...names: string[]): Fields {
  const missing = names.filter((name) => !tokensOf(fields, 'vary').includes(name.toLowerCase()));
  return missing.length > 0
    ? { ...fields, vary: [[...(fields.vary ?? []), ...missing].join(', ')] }
    : fields;
}

/** Answers from a stored response, under HTTP's rules for conditions, ranges and compression. */
export function sendEntry(
  request: IncomingMessage,
  response: ServerResponse,
  entry: Entry,
  more: Fields,
): void {
  const { status, reason, body } = entry;
  const tag = valueOf(entry.fields, 'etag');
  // A strong tag promises the origin's very bytes.
  const tagOf = (form: 'bytes' | 'gzipped'): string | undefined =>
    tag && (body.original === form ? tag : weak(tag));
  const size = body.bytes.length;
  const rangeTag = tagOf('bytes')?.startsWith('"') ? (tag as string) : '';
  const span = status === 200 ? wantedSpan(request, { size, etag: rangeTag }) : undefined;
  const gzipped = !span && acceptsGzip(request) ? body.gzipped : undefined;

  // The browser's own cache must not show a public copy after a sign-in either.
  const fields = withVary(
    entry.fields,
    ...(body.gzipped ? ['Accept-Encoding'] : []),
    ...(entry.record ? ['Cookie'] : []),
  );
  const isRewritten = (name: string): boolean =>
    name === 'content-length' ||
    (name === 'content-encoding' && !body.isOpaque) ||
    (/digest$|^content-md5$/.test(name) && body.original !== (gzipped ? 'gzipped' : 'bytes'));
  const headers: OutgoingHttpHeaders = {
    ...without(fields, isRewritten),
    ...(tag && { etag: tagOf(gzipped ? 'gzipped' : 'bytes') }),
    age: String(Math.floor(ageOf(entry))),
    ...recordHeader(entry),
    ...more,
  };
  if (isNotModified(request, entry)) return void response.writeHead(304, headers).end();
  if (span === 'unsatisfiable') {
    return void response
      .writeHead(416, { ...more, 'content-range': `bytes */${size}`, 'content-length': 0 })
      .end();
  }
  const bytes = gzipped ?? body.bytes.subarray(span?.start, span?.end);
  if (status !== 204) headers['content-length'] = bytes.length;
  if (gzipped) headers['content-encoding'] = 'gzip';
  if (span) headers['content-range'] = `bytes ${span.start}-${span.end - 1}/${size}`;
  response.writeHead(span ? 206 : status, span ? undefined : reason, headers).end(bytes);
}
