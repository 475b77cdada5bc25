import { Strategy, type StrategyHandler } from 'workbox-strategies';
import { isLarge } from '../src/mesh/body.ts';
import { DIRECT_HEADER } from '../src/mesh/origin.ts';
import { BLOCK_BYTES, etagOf, type DocumentRecord } from '../src/trust/record.ts';
import { BYPASS_STATUS, marked } from './cache-status.ts';
import { DIFFERENT, locate } from './locate.ts';
import { failureResponse } from './offline-page.ts';
import { spanOf } from './range.ts';
import { documentResponse, redirectResponse, unsatisfiableResponse } from './response.ts';
import type { Site } from './site.ts';
import type { Need } from './source.ts';

/** A visitor who reloads wants the newest, and will wait this long to hear of it. */
const RELOAD_CHECK_MS = 1000;

const delay = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Answers a site's GET requests from the store, the mesh or the origin. */
export class MeshStrategy extends Strategy {
  readonly #site: Site;

  constructor(site: Site) {
    super();
    this.#site = site;
  }

  /** What it declines, the browser fetches as if there were no worker. */
  matches(request: Request, url: URL): boolean {
    const site = this.#site;
    const { headers, mode } = request;
    if (!site.contains(url) || headers.has('authorization') || headers.has(DIRECT_HEADER)) {
      return false;
    }
    return mode === 'navigate' || !site.isLoaded || site.recordOf(url) !== undefined;
  }

  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    if (request.mode !== 'navigate') return this.#find(request, handler);
    const { hosting } = this.#site;
    const event = handler.event as FetchEvent;
    return hosting.claim(event) ?? hosting.answer(event, await this.#find(request, handler));
  }

  async #find(request: Request, handler: StrategyHandler): Promise<Response> {
    const site = this.#site;
    const url = new URL(request.url);
    await site.loaded;
    if (request.mode === 'navigate') await this.#beforeNavigation(request, handler);

    const record = site.recordOf(url);
    let response = record && (await this.#shared(request, record, handler));
    // The origin may have had something different because there is a newer catalogue.
    const newer = site.recordOf(url);
    if (!response && newer && newer.version !== record?.version) {
      response = await this.#shared(request, newer, handler);
    }
    return response ?? this.#unshared(request, handler);
  }

  async #beforeNavigation(request: Request, handler: StrategyHandler): Promise<void> {
    const { uplink } = this.#site;
    this.#site.notePage((handler.event as FetchEvent).resultingClientId, null);
    const isReload = request.cache === 'no-cache' || request.cache === 'reload';
    const check = handler.waitUntil<unknown>(isReload ? uplink.check() : uplink.checkIfDue());
    if (isReload && uplink.isUp !== false) await Promise.race([check, delay(RELOAD_CHECK_MS)]);
  }

  /** Undefined if the origin serves something other than the record states. */
  async #shared(
    request: Request,
    record: DocumentRecord,
    handler: StrategyHandler,
  ): Promise<Response | undefined> {
    const site = this.#site;
    if (record.headers.location !== undefined) {
      return redirectResponse(record, site.root, new URL(request.url).search);
    }
    const { headers } = request;
    const isSameVersion = (headers.get('if-range') ?? etagOf(record)) === etagOf(record);
    const span = isSameVersion ? spanOf(headers.get('range'), record.size) : undefined;
    if (span === 'unsatisfiable') return unsatisfiableResponse(record);

    const isNavigation = request.mode === 'navigate';
    const need: Need = {
      record,
      first: Math.floor((span?.start ?? 0) / BLOCK_BYTES),
      end: span && Math.ceil(span.end / BLOCK_BYTES),
      // A frame is seldom the leader, and a large document is not worth holding back in case it is.
      isNavigation: isNavigation && (request.destination === 'document' || !isLarge(record)),
      keepAlive: (work) => void handler.waitUntil(work),
    };
    const source = await locate(site, need);
    if (source === DIFFERENT) return undefined;
    if (!source) return failureResponse(site, request);
    if (isNavigation) {
      const { detail, hops, ageMs } = source;
      site.notePage((handler.event as FetchEvent).resultingClientId, { detail, hops, ageMs });
    }
    return documentResponse(need, source, span, async (first) => {
      const next = await locate(site, { ...need, first, isNavigation: false });
      return next === DIFFERENT ? undefined : next;
    });
  }

  /** The request goes to the origin as it is, with its credentials, and no peer hears of it. */
  async #unshared(request: Request, handler: StrategyHandler): Promise<Response> {
    const site = this.#site;
    if (request.mode !== 'navigate') return marked(await handler.fetch(request), BYPASS_STATUS);
    let isAnswered = false;
    const answer = handler.fetch(request).catch(() => undefined);
    // A page may be slow for its own reasons, so it is given up only if the whole origin is silent.
    const watched = delay(site.config.originTimeoutMs / 4).then(async () =>
      isAnswered || (await site.uplink.check()) || !site.catalogues.current ? answer : undefined,
    );
    const response = await Promise.race([answer, watched]);
    isAnswered = true;
    return response ? marked(response, BYPASS_STATUS) : failureResponse(site, request);
  }
}
