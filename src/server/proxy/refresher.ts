import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { isTrouble, LIVE_HEADERS } from '../../peer/origin/live-protocol.ts';
import { acceptsGzip } from '../http/respond.ts';
import type { Asking } from './asking.ts';
import { isPage, MAX_BODY_BYTES, prepareBody } from './body.ts';
import { variantOf, type Entries, type Entry } from './entries.ts';
import { valueOf, without, type Fields } from './fields.ts';
import { withVary } from './from-entry.ts';
import type { Gatherer } from './gather.ts';
import type { Sealer } from './sealing.ts';
import { cacheRulesOf } from './cache-rules.ts';
import type { Upstream } from './upstream.ts';

/** How long a client waits for a whole body. A page that is passed on early lacks the page script. */
const PATIENCE_MS = { page: 5000, other: 1000 };

/** These describe the stored bytes, which a 304 does not change (RFC 9111, §3.2). */
const OF_THE_BYTES = /^(content-(encoding|length|md5|range)|etag)$/;

export type Outcome =
  | { entry: Entry }
  | { entry: Entry; isRevalidated: true }
  | { answer: IncomingMessage }
  | { failure: unknown }
  | { isSent: true };

export interface Errand {
  /** What to revalidate. */
  held: Entry | undefined;
  client: ServerResponse | undefined;
  signal: AbortSignal | undefined;
  /** Otherwise the client's are left out, so that the answer has a body to store. */
  keepsConditions: boolean;
}

export interface RefresherParts {
  upstream: Upstream;
  entries: Entries;
  gatherer: Gatherer;
  sealer: Sealer;
  /** The proxy's own fields, for a response that is begun here. */
  mark(asking: Asking, fields: Fields, status: string): Fields;
}

function fieldsFor({ fields, request }: Asking, { held, keepsConditions }: Errand): Fields {
  const asked = without(
    fields,
    (name) => !keepsConditions && /^if-(none-match|modified-since)$/.test(name),
  );
  const { etag, 'last-modified': modified } = held?.fields ?? {};
  if (etag) asked['if-none-match'] = etag;
  if (modified) asked['if-modified-since'] = modified;
  return {
    ...asked,
    'accept-encoding': [acceptsGzip(request) && !asked.range ? 'gzip' : 'identity'],
  };
}

/** A player's first request is for `bytes=0-`, and its answer is all of the document. */
function isWholeRange(status: number, fields: Fields): boolean {
  const [, last, size] =
    /^bytes 0-(\d+)\/(\d+)$/.exec(valueOf(fields, 'content-range') ?? '') ?? [];
  return status === 206 && Number(last) + 1 === Number(size);
}

/** Asks the origin for one URL, and stores what may be stored. */
export class Refresher {
  readonly #parts: RefresherParts;

  constructor(parts: RefresherParts) {
    this.#parts = parts;
  }

  /** Never rejects. */
  async fetch(asking: Asking, errand: Errand): Promise<Outcome> {
    try {
      return await this.#fetch(asking, errand);
    } catch (failure) {
      if (!errand.client?.headersSent) return { failure };
      errand.client.destroy();
      return { isSent: true };
    }
  }

  async #fetch(asking: Asking, errand: Errand): Promise<Outcome> {
    const { upstream, entries, sealer } = this.#parts;
    const { held, client, signal } = errand;
    const askedAtMs = performance.now();
    const store = entries.reserve(asking);
    const { target } = asking;
    const answer = await upstream.send({
      method: 'GET',
      target,
      fields: fieldsFor(asking, errand),
      signal,
      client,
    });
    const given: Fields = { date: [new Date().toUTCString()], ...upstream.fieldsOf(answer) };
    const { statusCode = 502, statusMessage = '' } = answer;

    if (held && statusCode === 304) {
      answer.resume();
      const news = without(given, (name) => OF_THE_BYTES.test(name));
      const fields = { ...without(held.fields, (name) => name === 'age'), ...news };
      const rules = cacheRulesOf(held.status, fields);
      const entry: Entry = {
        ...held,
        fields,
        rules,
        askedAtMs,
        variant: variantOf(asking, fields),
      };
      entry.record = await sealer.seal(asking, entry, held.record);
      store(rules.isStorable ? entry : undefined);
      return { entry, isRevalidated: true };
    }

    const isWhole = isWholeRange(statusCode, given);
    const [status, reason] = isWhole ? [200, 'OK'] : [statusCode, statusMessage];
    const fields = without(given, (name) => isWhole && name === 'content-range');
    const rules = cacheRulesOf(status, fields);
    const isStream = /^(text\/event-stream|multipart\/x-mixed)/i.test(
      valueOf(fields, 'content-type') ?? '',
    );
    const isLarge = Number(valueOf(fields, 'content-length')) > MAX_BODY_BYTES;
    // An error must not take the place of what `stale-if-error` is there to keep.
    const isSetback = isTrouble(status) && held !== undefined && !isTrouble(held.status);
    if (!rules.isStorable || isStream || isLarge || isSetback) {
      if (!isTrouble(status) && ![206, 304, 416].includes(status)) store();
      return { answer };
    }

    const mayBeShared = sealer.freshnessOf(asking, { status, fields, rules }) !== undefined;
    const early = mayBeShared
      ? { ...withVary(given, 'Cookie'), [LIVE_HEADERS.record]: ['ask'] }
      : given;
    const { received, finish } = await this.#read(asking, answer, early, client);
    if (!received) store();
    if (!received) return client ? { isSent: true } : { failure: new Error('it is too large') };

    const mayTransform = rules.mayTransform && !rules.isPersonal;
    const body = await prepareBody(received, fields, { mayTransform, isRoot: target === '/' });
    const entry: Entry = {
      status,
      reason,
      fields,
      body,
      rules,
      askedAtMs,
      variant: variantOf(asking, fields),
    };
    entry.record = await sealer.seal(asking, entry);
    store(entry);
    return finish() ? { isSent: true } : { entry };
  }

  /**
   * Reads a body whole, and passes it on meanwhile if it is slow. `finish` ends such a response, which
   * waits for the record so that the client can ask for it, and says whether there was one.
   */
  async #read(
    asking: Asking,
    answer: IncomingMessage,
    fields: Fields,
    client: ServerResponse | undefined,
  ): Promise<{ received: Buffer | undefined; finish(): boolean }> {
    const { gatherer, mark } = this.#parts;
    const passOn = (chunk: Buffer): unknown => client?.write(chunk);
    const received = await gatherer.gather(
      answer,
      PATIENCE_MS[isPage(fields) ? 'page' : 'other'],
      (early) => {
        client?.writeHead(answer.statusCode ?? 502, answer.statusMessage, {
          ...fields,
          ...mark(asking, fields, 'fwd=miss'),
        });
        client?.flushHeaders();
        passOn(early);
        answer.on('data', passOn);
      },
    );
    answer.off('data', passOn);
    if (!received && client) pipeline(answer, client).catch(() => undefined);
    else if (!received) answer.destroy();
    return { received, finish: () => client?.headersSent === true && Boolean(client.end()) };
  }
}
