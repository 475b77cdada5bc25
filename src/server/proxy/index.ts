import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { LRUCache } from 'lru-cache';
import {
  clearsCopies,
  LIVE_HEADERS,
  PROXY_STATUS_TYPE,
  type ProxyStatus,
} from '../../peer/origin/live-protocol.ts';
import { VERSION_HEADER } from '../../peer/origin/origin.ts';
import { FETCH_DEFAULTS } from '../../core/fetch/defaults.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import { causeOf } from '../failure.ts';
import type { Front } from '../ops/front.ts';
import { respondPlainly } from '../http/respond.ts';
import type { Handler } from '../http/site-handler.ts';
import { askingOf, cookieNames, IGNORED_COOKIES, type Asking } from './asking.ts';
import { discard, SharedCache, type Result } from './cache.ts';
import { ageOf, Entries } from './entries.ts';
import { valueOf, type Fields } from './fields.ts';
import { sendEntry } from './from-entry.ts';
import { Gatherer } from './gather.ts';
import { Refresher } from './refresher.ts';
import { Sealer, type SealerOptions } from './sealing.ts';
import { Upstream } from './upstream.ts';

const BUDGET_BYTES = 256 * 2 ** 20;
const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS', 'TRACE'];
/** Visitors choose their cookies' names, and must not be able to fill the log. */
const MAX_NAMED_COOKIES = 5;

const hasBody = ({ headers }: IncomingMessage): boolean =>
  headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;

/** A reverse proxy for one origin: a shared cache (RFC 9111) that signs what is public. */
export class Proxy {
  readonly #options: SealerOptions & { front: Front };
  readonly #upstream: Upstream;
  readonly #entries: Entries;
  readonly #cache: SharedCache;
  readonly #ignoredCookies: string[];
  readonly #namedCookies = new Set<string>();
  /** The paths that have answered with `Clear-Site-Data`. A worker sees no redirect's headers. */
  readonly #clearing = new LRUCache<string, true>({ max: 1000 });
  readonly #count: (result: string) => void;

  constructor(options: SealerOptions & { front: Front }) {
    const { origin, site, front } = options;
    const budgetBytes = site.budgets?.proxyBytes ?? BUDGET_BYTES;
    const [upstream, entries] = [new Upstream(origin), new Entries(budgetBytes)];
    const refresher = new Refresher({
      upstream,
      entries,
      gatherer: new Gatherer(budgetBytes),
      sealer: new Sealer(options),
      mark: (...what) => this.#mark(...what),
    });
    this.#options = options;
    this.#upstream = upstream;
    this.#entries = entries;
    this.#cache = new SharedCache(entries, refresher, {
      staleAfterMs: site.originTimeoutMs ?? FETCH_DEFAULTS.originTimeoutMs,
      forbidsStale: site.mustRevalidate ?? false,
    });
    this.#ignoredCookies = [...IGNORED_COOKIES, ...(site.ignoreCookies ?? [])];
    this.#count = front.metrics.counter(
      'proxy_responses',
      "The proxy's responses, by result.",
      'result',
    );
    front.metrics.gauge(
      'proxy_stored_bytes',
      "The size of the proxy's cache.",
      () => entries.bytes,
    );
  }

  /** `files` answers for the copies from other hosts. */
  handler(files: Handler): Handler {
    return async (request, response) => {
      const asking = this.#askingOf(request);
      if (asking.target.startsWith(`/${OWN_PATHS.thirdParty}`)) return files(request, response);
      if (!asking.target.startsWith('/')) return respondPlainly(response, 400, 'Ask for a path.');
      const question = request.method === 'GET' && request.headers[LIVE_HEADERS.ask];
      if (question) return this.#tell(asking, question === 'current', response);
      await this.#send(asking, await this.#resultFor(asking, response), response);
    };
  }

  readonly upgrade = (request: IncomingMessage, stream: Duplex, head: Buffer): boolean => {
    if (request.headers.upgrade?.toLowerCase() !== 'websocket') return false;
    const asking = this.#askingOf(request);
    if (asking.target.startsWith('/')) this.#upstream.tunnel(asking, stream, head);
    else stream.destroy();
    return true;
  };

  close(): void {
    this.#upstream.close();
  }

  #askingOf(request: IncomingMessage): Asking {
    return askingOf(request, this.#options.front.clients, this.#ignoredCookies);
  }

  async #resultFor(asking: Asking, response: ServerResponse): Promise<Result> {
    const { request, kind, directives, fields } = asking;
    const { method, headers } = request;
    const version = kind !== 'personal' && method === 'GET' && headers[VERSION_HEADER];
    const named = version ? this.#entries.shared(asking.target) : undefined;
    if (named && named.record?.version === version) return { entry: named, status: 'hit' };

    const isForOrigin =
      directives.has('no-store') || fields['if-match'] || fields['if-unmodified-since'];
    const isRead = (method === 'GET' || method === 'HEAD') && !hasBody(request);
    if (kind === 'personal') this.#nameCookies(asking);
    if (!isRead || kind === 'personal' || isForOrigin) return this.#pass(asking, response);
    if (directives.has('only-if-cached')) {
      return this.#cache.stored(asking) ?? { failure: new DOMException('', 'NotFoundError') };
    }
    if (method === 'HEAD') return this.#cache.stored(asking) ?? this.#pass(asking, response);
    return this.#cache.get(asking, response);
  }

  async #pass({ request, target, fields }: Asking, client: ServerResponse): Promise<Result> {
    const { method = 'GET' } = request;
    const left = new AbortController();
    client.once('close', () => client.writableFinished || left.abort());
    const body = hasBody(request) ? request : undefined;
    const isWrite = !SAFE_METHODS.includes(method);
    try {
      const answer = await this.#upstream.send({
        method,
        target,
        fields,
        body,
        client,
        signal: left.signal,
      });
      if (isWrite && (answer.statusCode ?? 500) < 400) this.#invalidate(target, answer);
      return { answer, status: isWrite ? 'fwd=method' : 'fwd=bypass' };
    } catch (failure) {
      // The origin may have acted on it all the same.
      if (isWrite && left.signal.aborted) this.#entries.invalidate(target);
      return left.signal.aborted ? { isSent: true } : { failure };
    }
  }

  /** RFC 9111, §4.4. */
  #invalidate(target: string, { headers }: IncomingMessage): void {
    this.#entries.invalidate(target);
    for (const reference of [headers.location, headers['content-location']]) {
      const url = reference && this.#upstream.resolve(reference, target);
      if (url) this.#entries.invalidate(url.pathname + url.search);
    }
  }

  async #send(asking: Asking, result: Result, response: ServerResponse): Promise<void> {
    if ('isSent' in result) return;
    if ('failure' in result) return this.#fail(asking, result.failure, response);
    if ('entry' in result) {
      const { entry, status } = result;
      return sendEntry(asking.request, response, entry, this.#mark(asking, entry.fields, status));
    }
    const { answer, status } = result;
    const fields = this.#upstream.fieldsOf(answer);
    response.writeHead(answer.statusCode ?? 502, answer.statusMessage, {
      ...fields,
      ...this.#mark(asking, fields, status),
    });
    // A stream of events may have nothing to say for a while.
    if (!fields['content-length']) response.flushHeaders();
    await pipeline(answer, response);
  }

  #fail(asking: Asking, failure: unknown, response: ServerResponse): void {
    const { origin, warn } = this.#options;
    const { name, errors } = failure as Partial<AggregateError>;
    const headers = {
      'cache-control': 'no-store',
      ...this.#mark(asking, {}, 'fwd=miss; detail=failed'),
    };
    if (name === 'NotFoundError')
      return respondPlainly(response, 504, 'It is not stored.', headers);
    warn(`Cannot get an answer from ${origin.origin}: ${causeOf(errors?.[0] ?? failure)}.`);
    const isStrict = this.#entries.get(asking) !== undefined;
    respondPlainly(
      response,
      name === 'TimeoutError' || isStrict ? 504 : 502,
      'The website does not answer.',
      headers,
    );
  }

  async #tell(asking: Asking, mayFetch: boolean, response: ServerResponse): Promise<void> {
    const isPersonal = asking.kind === 'personal';
    // A stranger's request must not spend a link that works only once.
    const isPublic =
      this.#options.publisher.catalogue.mayName(asking.target) ||
      this.#entries.shared(asking.target) !== undefined;
    const result =
      mayFetch && isPublic && !isPersonal
        ? await this.#cache.get({ ...asking, directives: new Map() })
        : undefined;
    if (result) discard(result);
    const entry = result
      ? 'entry' in result
        ? result.entry
        : undefined
      : this.#entries.shared(asking.target);
    const status: ProxyStatus = {
      isPersonal,
      ...(this.#clearing.has(pathOf(asking)) && { clearsSiteData: true }),
      record: entry?.record,
      ageMs: entry ? Math.round(1000 * ageOf(entry)) : 0,
    };
    respondPlainly(response, 200, JSON.stringify(status), {
      'cache-control': 'no-store',
      'content-type': PROXY_STATUS_TYPE,
    });
  }

  /** The proxy's own fields. */
  #mark(asking: Asking, fields: Fields, status: string): Fields {
    const { kind } = asking;
    if (clearsCopies(valueOf(fields, 'clear-site-data'))) this.#clearing.set(pathOf(asking), true);
    const getsCookie = cookieNames(fields['set-cookie'] ?? [], this.#ignoredCookies).length > 0;
    this.#count(
      /detail=(\w+)/.exec(status)?.[1] ??
        status.replace(/^fwd=stale/, 'revalidated').replace(/^fwd=|;.*/g, ''),
    );
    return {
      'cache-status': [...(fields['cache-status'] ?? []), `hopcache-proxy; ${status}`],
      [LIVE_HEADERS.visitor]: [kind === 'personal' || getsCookie ? 'personal' : 'anonymous'],
    };
  }

  #nameCookies({ cookies }: Asking): void {
    for (const name of cookies) {
      if (this.#namedCookies.size >= MAX_NAMED_COOKIES || this.#namedCookies.has(name)) continue;
      this.#namedCookies.add(name);
      this.#options.warn(
        `Visitors with the cookie "${name.slice(0, 40)}" count as signed in, and get no shared copy. ` +
          'If no page depends on it, add it to ignoreCookies.',
      );
    }
  }
}

const pathOf = ({ target }: Asking): string => target.replace(/\?.*/s, '');
