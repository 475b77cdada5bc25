import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { LRUCache } from 'lru-cache';
import {
  clearsCopies,
  LIVE_HEADERS,
  PROXY_STATUS_TYPE,
  type ProxyStatus,
} from '../../peer/origin/live-protocol.ts';
import { causeOf } from '../failure.ts';
import { respondPlainly } from '../http/respond.ts';
import type { Front } from '../ops/front.ts';
import { IGNORED_COOKIES, type Passing } from './asking.ts';
import type { Result } from './cache.ts';
import { valueOf, type Fields } from './fields.ts';
import type { SealerOptions } from './sealing.ts';
import { Upstream } from './upstream.ts';

export const BUDGET_BYTES = 256 * 2 ** 20;
const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS', 'TRACE'];

export type ProxyOptions = SealerOptions & { front: Front };

export const hasBody = ({ headers }: IncomingMessage): boolean =>
  headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;

const pathOf = ({ target }: Passing): string => target.replace(/\?.*/s, '');

/** What a proxy does whatever it keeps: it passes requests on, and marks and counts its answers. */
export class Gate {
  readonly upstream: Upstream;
  readonly ignoredCookies: string[];
  readonly count: (result: string) => void;
  readonly #options: ProxyOptions;
  /** The paths that have answered with `Clear-Site-Data`. A worker sees no redirect's headers. */
  readonly #clearing = new LRUCache<string, true>({ max: 1000 });

  constructor(options: ProxyOptions, storedBytes: () => number) {
    const { origin, site, front } = options;
    this.#options = options;
    this.upstream = new Upstream(origin, site.originHost);
    this.ignoredCookies = [...IGNORED_COOKIES, ...(site.ignoreCookies ?? [])];
    this.count = front.metrics.counter(
      'proxy_responses',
      "The proxy's responses, by result.",
      'result',
    );
    front.metrics.gauge('proxy_stored_bytes', "The size of the proxy's cache.", storedBytes);
  }

  upgrade(passing: Passing, stream: Duplex, head: Buffer): boolean {
    if (passing.request.headers.upgrade?.toLowerCase() !== 'websocket') return false;
    if (passing.target.startsWith('/')) this.upstream.tunnel(passing, stream, head);
    else stream.destroy();
    return true;
  }

  /** `invalidate` gets each URL that a write may have changed (RFC 9111, §4.4). */
  async pass(
    { request, target, fields }: Passing,
    client: ServerResponse,
    invalidate: (target: string) => void,
    patienceMs?: number,
  ): Promise<Exclude<Result, { entry: unknown }>> {
    const { method = 'GET' } = request;
    const left = new AbortController();
    client.once('close', () => client.writableFinished || left.abort());
    const body = hasBody(request) ? request : undefined;
    const isWrite = !SAFE_METHODS.includes(method);
    const late = new DOMException('', 'TimeoutError');
    const timer =
      patienceMs === undefined ? undefined : setTimeout(() => left.abort(late), patienceMs);
    try {
      const answer = await this.upstream.send({
        method,
        target,
        fields,
        body,
        client,
        signal: left.signal,
      });
      if (isWrite && (answer.statusCode ?? 500) < 400) {
        invalidate(target);
        for (const reference of [answer.headers.location, answer.headers['content-location']]) {
          const url = reference && this.upstream.resolve(reference, target);
          if (url) invalidate(url.pathname + url.search);
        }
      }
      return { answer, status: isWrite ? 'fwd=method' : 'fwd=bypass' };
    } catch (failure) {
      if (left.signal.reason === late) return { failure: late };
      // The origin may have acted on it all the same.
      if (isWrite && left.signal.aborted) invalidate(target);
      return left.signal.aborted ? { isSent: true } : { failure };
    } finally {
      clearTimeout(timer);
    }
  }

  /** `isStrict`: there is a copy, which may not be used. */
  fail(failure: unknown, response: ServerResponse, marks: Fields, isStrict = false): void {
    const { origin, warn } = this.#options;
    const { name, errors } = failure as Partial<AggregateError>;
    const headers = { 'cache-control': 'no-store', ...marks };
    if (name === 'NotFoundError')
      return respondPlainly(response, 504, 'It is not stored.', headers);
    warn(`Cannot get an answer from ${origin.origin}: ${causeOf(errors?.[0] ?? failure)}.`);
    const status = name === 'TimeoutError' || isStrict ? 504 : 502;
    respondPlainly(response, status, 'The website does not answer.', headers);
  }

  tell(passing: Passing, response: ServerResponse, status: ProxyStatus): void {
    const told = {
      ...status,
      ...(this.#clearing.has(pathOf(passing)) && { clearsSiteData: true }),
    };
    respondPlainly(response, 200, JSON.stringify(told), {
      'cache-control': 'no-store',
      'content-type': PROXY_STATUS_TYPE,
    });
  }

  /** The proxy's own fields. */
  mark(passing: Passing, fields: Fields, status: string, isPersonal: boolean): Fields {
    if (clearsCopies(valueOf(fields, 'clear-site-data'))) this.#clearing.set(pathOf(passing), true);
    this.count(
      /detail=(\w+)/.exec(status)?.[1] ??
        status.replace(/^fwd=stale/, 'revalidated').replace(/^fwd=|;.*/g, ''),
    );
    return {
      'cache-status': [...(fields['cache-status'] ?? []), `hopcache-proxy; ${status}`],
      [LIVE_HEADERS.visitor]: [isPersonal ? 'personal' : 'anonymous'],
    };
  }
}
