import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { constants, createGunzip, createGzip } from 'node:zlib';
import { isPage, withPageScript } from '../body.ts';
import { directivesOf, valueOf, without, type Fields } from '../fields.ts';

/** The most text that is held back, for the head to end or for a tag to close. */
const MAX_HELD_CHARS = 256 * 1024;

export interface Rewriting {
  ownLinks(text: string): string;
  addsScript: boolean;
  isRoot: boolean;
}

export function mayRewrite(status: number, fields: Fields): boolean {
  const isText = isPage(fields) || /^text\/css/i.test(valueOf(fields, 'content-type') ?? '');
  return (
    isText &&
    ![204, 206, 304].includes(status) &&
    valueOf(fields, 'content-length') !== '0' &&
    ['gzip', undefined].includes(valueOf(fields, 'content-encoding')) &&
    !directivesOf(valueOf(fields, 'cache-control')).has('no-transform')
  );
}

/** Less what speaks of the origin's very bytes. */
export function rewrittenFields(fields: Fields): Fields {
  const kept = without(fields, (name) =>
    /^(content-(length|md5)|accept-ranges)$|digest$/.test(name),
  );
  return {
    ...kept,
    ...(fields.etag && { etag: fields.etag.map((tag) => tag.replace(/^"/, 'W/"')) }),
  };
}

/** A page that streams is passed on as it comes, once its head has ended. */
async function* rewritten(chunks: AsyncIterable<Buffer>, how: Rewriting): AsyncGenerator<Buffer> {
  let [held, needsScript] = ['', how.addsScript];
  const take = (end: number): Buffer => {
    const bytes = Buffer.from(how.ownLinks(held.slice(0, end)), 'latin1');
    const result = needsScript ? withPageScript(bytes, how.isRoot) : bytes;
    [held, needsScript] = [held.slice(end), false];
    return result;
  };
  for await (const chunk of chunks) {
    held += chunk.toString('latin1');
    const isTooLong = held.length > MAX_HELD_CHARS;
    if (needsScript && !isTooLong && !/<\/head>|<body[^>]*>/i.test(held)) continue;
    const end =
      held.lastIndexOf('>') + 1 || (isTooLong ? held.lastIndexOf('}') + 1 || held.length : 0);
    if (end > 0) yield take(end);
  }
  yield take(held.length);
}

export function sendRewritten(
  answer: IncomingMessage,
  response: ServerResponse,
  how: Rewriting,
): Promise<void> {
  const rewrite = (chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> => rewritten(chunks, how);
  if (!answer.headers['content-encoding']) return pipeline(answer, rewrite, response);
  const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH });
  return pipeline(answer, createGunzip(), rewrite, gzip, response);
}
