import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import Negotiator from 'negotiator';
import { FETCH_DEFAULTS } from '../../../core/fetch/defaults.ts';
import { matches } from '../../../content/path-patterns.ts';
import { OWN_PATHS } from '../../../content/paths.ts';
import { inLanguage, languageFor } from '../../../content/public-site.ts';
import { isTrouble, LIVE_HEADERS, PERSONAL_PATIENCE } from '../../../peer/origin/live-protocol.ts';
import { PUBLIC_TIMING } from '../../../content/site-config.ts';
import { VERSION_HEADER } from '../../../peer/origin/origin.ts';
import type { Lead } from '../../crawl/frontier.ts';
import { inMemory } from '../../http/representation.ts';
import { acceptsGzip, refusesMethod, respond, respondPlainly } from '../../http/respond.ts';
import type { Handler } from '../../http/site-handler.ts';
import type { Keeper } from '../../snapshot/keeper.ts';
import { ownLinksOf } from '../../snapshot/own-links.ts';
import type { SnapshotRecords } from '../../snapshot/records.ts';
import type { Snapshot } from '../../snapshot/snapshot.ts';
import { cookieNames, passingOf, type Passing } from '../asking.ts';
import { isPage } from '../body.ts';
import type { Fields } from '../fields.ts';
import { BUDGET_BYTES, Gate, type ProxyOptions } from '../gate.ts';
import { mayRewrite, rewrittenFields, sendRewritten } from './rewrite.ts';
import { UnlistedCopies } from './unlisted.ts';

const COPIES = `/${OWN_PATHS.copies}`;
/** Opened by itself, a copy must neither run as one of the site's pages nor be found by a search. */
const COPY_HEADERS = {
  'cache-control': 'public, max-age=31536000, immutable',
  'content-security-policy': 'sandbox',
  'x-robots-tag': 'noindex',
};

export interface PublicParts {
  snapshot: Snapshot;
  records: SnapshotRecords;
  keeper: Keeper;
}

/**
 * The proxy of a live site with `public` paths. Each visitor's request goes to the origin as it is, and
 * no answer to one is kept. What is signed is what the proxy has fetched by itself.
 */
export class PublicProxy {
  readonly #options: ProxyOptions & PublicParts;
  readonly #gate: Gate;
  readonly #unlisted: UnlistedCopies;
  readonly #ownLinks: (text: string) => string;

  constructor(options: ProxyOptions & PublicParts) {
    const { origin, site, signer, snapshot } = options;
    this.#options = options;
    this.#unlisted = new UnlistedCopies(
      snapshot,
      site,
      signer,
      site.budgets?.proxyBytes ?? BUDGET_BYTES,
    );
    this.#gate = new Gate(options, () => snapshot.shelf.bytes + this.#unlisted.bytes);
    this.#ownLinks = ownLinksOf(origin);
  }

  /** `files` answers for the copies from other hosts. */
  handler(files: Handler): Handler {
    return async (request, response) => {
      const passing = this.#passingOf(request);
      const { target } = passing;
      if (target.startsWith(`/${OWN_PATHS.thirdParty}`)) return files(request, response);
      if (target.startsWith(COPIES)) return this.#sendCopy(target, request, response);
      if (!target.startsWith('/')) return respondPlainly(response, 400, 'Ask for a path.');
      const lead = this.#options.snapshot.scope.leadTo(target);
      const { [LIVE_HEADERS.ask]: question, [VERSION_HEADER]: version } = request.headers;
      if (request.method === 'GET' && question)
        return this.#tell(passing, lead, question === 'current', response);
      if (request.method !== 'GET' || !version) return this.#pass(passing, lead, response);
      const { record, bytes } = (lead && this.#unlisted.stored(lead)?.found) ?? {};
      if (!bytes || record?.version !== version)
        return respondPlainly(response, 404, 'That version has gone.');
      await respond(
        request,
        response,
        inMemory(bytes, { ...record.headers, 'cache-control': 'no-store' }),
      );
    };
  }

  readonly upgrade = (request: IncomingMessage, stream: Duplex, head: Buffer): boolean =>
    this.#gate.upgrade(this.#passingOf(request), stream, head);

  close(): void {
    this.#gate.upstream.close();
  }

  #passingOf(request: IncomingMessage): Passing {
    const { origin, site, front } = this.#options;
    const { target, fields } = passingOf(request, front.clients);
    // Pages are rewritten, and this is the one coding that is undone as they stream.
    fields['accept-encoding'] = [acceptsGzip(request) && !fields.range ? 'gzip' : 'identity'];
    const own = `${front.clients.protocolOf(request)}://${front.clients.hostOf(request)}`;
    if (site.originHost === undefined && own.startsWith(origin.protocol)) {
      // The origin knows itself by its own address, and would take the site's own forms for forgeries.
      delete fields['x-forwarded-host'];
      for (const name of ['origin', 'referer']) {
        const [value = ''] = fields[name] ?? [];
        if (`${value}/`.startsWith(`${own}/`))
          fields[name] = [origin.origin + value.slice(own.length)];
      }
    }
    return { request, target, fields };
  }

  #isSession(pairs: string[] = []): boolean {
    const { sessionCookies } = this.#options.site;
    return cookieNames(pairs, this.#gate.ignoredCookies).some(
      (name) => sessionCookies?.some((pattern) => matches(pattern, name)) ?? true,
    );
  }

  #isPersonal({ fields }: Passing): boolean {
    return (
      'authorization' in fields ||
      this.#isSession(fields.cookie?.flatMap((line) => line.split(';')))
    );
  }

  #mark(passing: Passing, fields: Fields, status: string): Fields {
    const isPersonal = this.#isPersonal(passing) || this.#isSession(fields['set-cookie']);
    return this.#gate.mark(passing, fields, status, isPersonal);
  }

  async #pass(passing: Passing, lead: Lead | undefined, response: ServerResponse): Promise<void> {
    const { request } = passing;
    const patience = this.#patienceFor(passing, lead);
    const written = (target: string): void => this.#written(target, request);
    const result = await this.#gate.pass(passing, response, written, patience);
    if ('isSent' in result) return;
    const hasFailed = 'failure' in result || isTrouble(result.answer.statusCode ?? 0);
    if (hasFailed && lead && (await this.#standIn(passing, lead, response)))
      return void ('answer' in result && result.answer.destroy());
    if ('failure' in result)
      return this.#gate.fail(
        result.failure,
        response,
        this.#mark(passing, {}, 'fwd=miss; detail=failed'),
      );

    const { answer } = result;
    const { statusCode = 502, statusMessage } = answer;
    const given = this.#gate.upstream.fieldsOf(answer);
    const isRewritten = mayRewrite(statusCode, given);
    const fields = isRewritten ? rewrittenFields(given) : given;
    if (lead && !hasFailed) this.#options.keeper.nudge(lead, false);
    response.writeHead(statusCode, statusMessage, {
      ...fields,
      ...this.#mark(passing, fields, result.status),
    });
    if (!fields['content-length']) response.flushHeaders();
    if (!isRewritten || request.method === 'HEAD') return pipeline(answer, response);
    const isDocument = !['empty', 'script'].includes(String(request.headers['sec-fetch-dest']));
    const addsScript = lead !== undefined && isPage(given) && !this.#options.site.remove;
    await sendRewritten(answer, response, {
      ownLinks: this.#ownLinks,
      addsScript,
      isRoot: isDocument && lead?.key === '/',
    });
  }

  /** With a copy to stand in, an origin that hangs is given up, though not by a visitor who reloads. */
  #patienceFor({ request, fields }: Passing, lead: Lead | undefined): number | undefined {
    const { snapshot, site } = this.#options;
    const isReload = /no-cache|max-age=0/.test(String(fields['cache-control']));
    const hasCopy = lead && snapshot.shelf.copies.has(lead.key) && this.#mayStandIn(request);
    const { originTimeoutMs = FETCH_DEFAULTS.originTimeoutMs } = site;
    return hasCopy && !isReload ? PERSONAL_PATIENCE * originTimeoutMs : undefined;
  }

  #mayStandIn({ method, headers }: IncomingMessage): boolean {
    const { mustRevalidate, remove } = this.#options.site;
    return method === 'GET' && !mustRevalidate && !remove && !headers.authorization;
  }

  /** A write may have changed what is at its own URL, where it leads, and the page that sent it. */
  #written(target: string, { headers: { referer = '' } }: IncomingMessage): void {
    const { snapshot, keeper } = this.#options;
    for (const each of [target, referer.replace(/^https?:\/\/[^/]*/, '')]) {
      const lead = snapshot.scope.leadTo(each);
      if (lead) keeper.nudge(lead, true);
      if (lead) this.#unlisted.invalidate(lead);
    }
  }

  /** Sends the public copy in place of an origin that has failed. Resolves to whether there was one. */
  async #standIn(passing: Passing, lead: Lead, response: ServerResponse): Promise<boolean> {
    const { snapshot } = this.#options;
    const { request } = passing;
    if (!this.#mayStandIn(request)) return false;
    const language = languageFor(snapshot.scope.site, new Negotiator(request).languages());
    const { copies } = snapshot.shelf;
    const copy = copies.get(inLanguage(lead.key, language)) ?? copies.get(lead.key);
    const bytes = copy && (await snapshot.shelf.read(copy));
    if (!bytes) return false;
    const marks = this.#mark(passing, {}, 'hit; detail=public');
    const headers = {
      ...copy.headers,
      ...Object.fromEntries(Object.entries(marks).map(([name, values]) => [name, values.join()])),
      'cache-control': 'no-store',
      'server-timing': PUBLIC_TIMING,
      age: String(Math.max(0, Math.floor((Date.now() - copy.checkedAt) / 1000))),
    };
    if (copy.status === 200) await respond(request, response, inMemory(bytes, headers));
    else respondPlainly(response, 307, '', headers);
    return true;
  }

  async #sendCopy(
    target: string,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    if (refusesMethod(request, response)) return;
    const version = target.slice(COPIES.length);
    const { copy, bytes } = (await this.#options.records.bodyOf(version)) ?? {};
    if (!copy || !bytes) return respondPlainly(response, 404, 'That version has gone.');
    const type = copy.headers['content-type'] ?? 'application/octet-stream';
    this.#gate.count('copy');
    await respond(request, response, {
      ...inMemory(bytes, { ...COPY_HEADERS, 'content-type': type }),
      etag: `"${version}"`,
    });
  }

  async #tell(
    passing: Passing,
    lead: Lead | undefined,
    mayFetch: boolean,
    response: ServerResponse,
  ): Promise<void> {
    const { publisher, snapshot, site } = this.#options;
    const isUnlisted = lead && !snapshot.shelf.copies.has(lead.key) && !site.remove;
    // A stranger's request must not spend a link that works only once.
    const isFetched = isUnlisted && mayFetch && publisher.catalogue.mayName(lead.target);
    const sealed = isFetched
      ? await this.#unlisted.current(lead)
      : isUnlisted
        ? this.#unlisted.stored(lead)
        : undefined;
    this.#gate.tell(passing, response, {
      isPersonal: this.#isPersonal(passing),
      record: sealed?.found?.record,
      ageMs: sealed ? Math.round(performance.now() - sealed.readAt) : 0,
    });
  }
}
