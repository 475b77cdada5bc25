import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { LIVE_HEADERS } from '../../peer/origin/live-protocol.ts';
import { VERSION_HEADER } from '../../peer/origin/origin.ts';
import { FETCH_DEFAULTS } from '../../core/fetch/defaults.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import { respondPlainly } from '../http/respond.ts';
import type { Handler } from '../http/site-handler.ts';
import { askingOf, cookieNames, isFormCookie, type Asking } from './asking.ts';
import { discard, SharedCache, type Result } from './cache.ts';
import { ageOf, Entries } from './entries.ts';
import type { Fields } from './fields.ts';
import { sendEntry } from './from-entry.ts';
import { BUDGET_BYTES, Gate, hasBody, type ProxyOptions } from './gate.ts';
import { Gatherer } from './gather.ts';
import { Refresher } from './refresher.ts';
import { Sealer } from './sealing.ts';

/** Visitors choose their cookies' names, and must not be able to fill the log. */
const MAX_NAMED_COOKIES = 5;

/** A reverse proxy for one origin: a shared cache (RFC 9111) that signs what is public. */
export class Proxy {
  readonly #options: ProxyOptions;
  readonly #gate: Gate;
  readonly #entries: Entries;
  readonly #cache: SharedCache;
  readonly #namedCookies = new Set<string>();

  constructor(options: ProxyOptions) {
    const { site, warn } = options;
    const budgetBytes = site.budgets?.proxyBytes ?? BUDGET_BYTES;
    const entries = new Entries(budgetBytes);
    this.#gate = new Gate(options, () => entries.bytes);
    const refresher = new Refresher({
      upstream: this.#gate.upstream,
      entries,
      gatherer: new Gatherer(budgetBytes),
      sealer: new Sealer(options),
      mark: (...what) => this.#mark(...what),
    });
    this.#options = options;
    this.#entries = entries;
    this.#cache = new SharedCache(entries, refresher, {
      staleAfterMs: site.originTimeoutMs ?? FETCH_DEFAULTS.originTimeoutMs,
      forbidsStale: site.mustRevalidate ?? false,
    });
    const formCookie = site.ignoreCookies?.find(isFormCookie);
    if (formCookie)
      warn(
        `With "${formCookie}" in ignoreCookies, forms may fail with a 403. Take it out, and name the public paths with --public.`,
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

  readonly upgrade = (request: IncomingMessage, stream: Duplex, head: Buffer): boolean =>
    this.#gate.upgrade(this.#askingOf(request), stream, head);

  close(): void {
    this.#gate.upstream.close();
  }

  #askingOf(request: IncomingMessage): Asking {
    return askingOf(request, this.#options.front.clients, this.#gate.ignoredCookies);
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

  #pass(asking: Asking, client: ServerResponse): Promise<Result> {
    return this.#gate.pass(asking, client, (target) => this.#entries.invalidate(target));
  }

  async #send(asking: Asking, result: Result, response: ServerResponse): Promise<void> {
    if ('isSent' in result) return;
    if ('failure' in result) return this.#fail(asking, result.failure, response);
    if ('entry' in result) {
      const { entry, status } = result;
      return sendEntry(asking.request, response, entry, this.#mark(asking, entry.fields, status));
    }
    const { answer, status } = result;
    const fields = this.#gate.upstream.fieldsOf(answer);
    response.writeHead(answer.statusCode ?? 502, answer.statusMessage, {
      ...fields,
      ...this.#mark(asking, fields, status),
    });
    // A stream of events may have nothing to say for a while.
    if (!fields['content-length']) response.flushHeaders();
    await pipeline(answer, response);
  }

  #fail(asking: Asking, failure: unknown, response: ServerResponse): void {
    const marks = this.#mark(asking, {}, 'fwd=miss; detail=failed');
    this.#gate.fail(failure, response, marks, this.#entries.get(asking) !== undefined);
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
    const ageMs = entry ? Math.round(1000 * ageOf(entry)) : 0;
    this.#gate.tell(asking, response, { isPersonal, record: entry?.record, ageMs });
  }

  #mark(asking: Asking, fields: Fields, status: string): Fields {
    const getsCookie =
      cookieNames(fields['set-cookie'] ?? [], this.#gate.ignoredCookies).length > 0;
    return this.#gate.mark(asking, fields, status, asking.kind === 'personal' || getsCookie);
  }

  #nameCookies({ cookies }: Asking): void {
    for (const name of cookies) {
      if (this.#namedCookies.size >= MAX_NAMED_COOKIES || this.#namedCookies.has(name)) continue;
      this.#namedCookies.add(name);
      this.#options.warn(
        `Visitors with the cookie "${name.slice(0, 40)}" count as signed in, and get no shared copy. ` +
          'To share pages with them too, name the public paths with --public.',
      );
    }
  }
}
