import type { IncomingMessage, ServerResponse } from 'node:http';
import * as v from 'valibot';
import { TokenBucket } from '../../core/limits/token-bucket.ts';
import { MAX_HTTP_BYTES } from '../../peer/protocols/bulletins/http-sync.ts';
import { MAX_BATCH } from '../../content/staff/board.ts';
import { BULLETIN_FORMAT, markOf } from '../../content/staff/bulletin.ts';
import { causeOf, type Warn } from '../failure.ts';
import { inMemory, type Representation } from '../http/representation.ts';
import { bodyOf } from '../http/request-body.ts';
import { respond, respondPlainly } from '../http/respond.ts';
import type { Office } from './office.ts';

/** For each address. A venue may share one, but few of its phones ever post. */
export const POSTS = { burst: 60, perSecond: 10 };
const MAX_ADDRESSES = 10_000;
const JSON_TYPE = { 'content-type': 'application/json' };

const batch = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    format: v.literal(BULLETIN_FORMAT),
    bulletins: v.pipe(v.array(v.unknown()), v.maxLength(MAX_BATCH)),
  }),
);

export type Route = (
  request: IncomingMessage,
  response: ServerResponse,
  query: string,
) => Promise<void>;

const textOf = (fields: object): string => JSON.stringify({ format: BULLETIN_FORMAT, ...fields });
const represent = (fields: object): Representation =>
  inMemory(Buffer.from(textOf(fields)), JSON_TYPE);

/** Answers at `/hopcache/bulletins`. It needs no login: a bulletin proves itself. */
export function bulletinRoute(
  office: Office,
  warn: Warn,
  addressOf: (request: IncomingMessage) => string | undefined,
): Route {
  const { board } = office;
  const buckets = new Map<string | undefined, TokenBucket>();
  let index: Representation | undefined;
  board.listen(() => (index = undefined));

  function isWithinRate(request: IncomingMessage): boolean {
    const address = addressOf(request);
    if (buckets.size >= MAX_ADDRESSES) buckets.clear();
    const bucket = buckets.get(address) ?? new TokenBucket(POSTS.burst, POSTS.perSecond);
    buckets.set(address, bucket);
    return bucket.spend(performance.now());
  }

  async function take(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!isWithinRate(request)) {
      return respondPlainly(response, 429, 'Too many posts. Try again.', { 'retry-after': '1' });
    }
    const body = await bodyOf(request, MAX_HTTP_BYTES);
    if (body === undefined) {
      return respondPlainly(response, 413, `Send at most ${MAX_HTTP_BYTES} bytes.`, {
        connection: 'close',
      });
    }
    const read = v.safeParse(batch, body);
    if (!read.success) {
      const shape = `{ "format": ${BULLETIN_FORMAT}, "bulletins": [at most ${MAX_BATCH}] }`;
      return respondPlainly(response, 400, `Send JSON: ${shape}.`);
    }
    if (!(await board.offer(read.output.bulletins))) {
      return respondPlainly(response, 403, "A bulletin is not within a delegation of this site's.");
    }
    try {
      await office.save();
    } catch (error) {
      warn(causeOf(error));
      return respondPlainly(response, 503, 'The server could not save this. Try again.');
    }
    respondPlainly(response, 200, textOf({ marks: board.standing.map(markOf) }), JSON_TYPE);
  }

  return async (request, response, query) => {
    if (request.method === 'POST') return take(request, response);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return respondPlainly(response, 405, 'Use GET, HEAD or POST.', { allow: 'GET, HEAD, POST' });
    }
    const ids = new URLSearchParams(query).get('ids')?.split(',');
    if (!ids)
      return respond(
        request,
        response,
        (index ??= represent({ marks: board.standing.map(markOf) })),
      );
    if (ids.length > MAX_BATCH)
      return respondPlainly(response, 400, `Ask for at most ${MAX_BATCH}.`);
    const bulletins = board.standing
      .filter(({ id }) => ids.includes(id))
      .map(({ signed }) => signed);
    return respond(request, response, represent({ bulletins }));
  };
}
