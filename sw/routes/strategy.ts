import { Strategy, type StrategyHandler, type StrategyOptions } from 'workbox-strategies';
import { DIRECT_HEADER } from '../../src/peer/origin/origin.ts';
import { BYPASS_STATUS, marked } from '../responses/cache-status.ts';
import { delay, fetchUnlessSilent, type Answer, type Job } from './job.ts';
import { answerListed, UNSHARED } from './listed.ts';
import { answerLive } from './live/index.ts';
import { failureResponse } from '../responses/offline-page.ts';
import { withCachePlugins } from './plugins.ts';
import type { Site } from '../site.ts';
import { blocksPages } from './third-party.ts';

/** A visitor who reloads wants the newest, and will wait this long to hear of it. */
const RELOAD_CHECK_MS = 1000;

export interface MeshStrategyOptions extends StrategyOptions {
  offlinePage?: boolean;
}

/** Answers a site's GET requests from the store, the mesh or the origin. */
export class MeshStrategy extends Strategy {
  readonly #site: Site;
  readonly #hasOfflinePage: boolean;

  constructor(site: Site, options: MeshStrategyOptions = {}) {
    super({ cacheName: 'hopcache', ...options });
    this.#site = site;
    this.#hasOfflinePage = options.offlinePage ?? true;
  }

  /** What it declines, the browser fetches as if there were no worker. */
  matches(request: Request, url: URL): boolean {
    const site = this.#site;
    if (isPrivate(request) || !url.protocol.startsWith('http')) return false;
    if (site.recordOf(url)) return true;
    if (site.contains(url)) {
      return request.mode === 'navigate' || !site.isLoaded || site.isLive(url, request);
    }
    const isFetch = request.destination === '' && (!site.isLoaded || site.uplink.isUp === false);
    return url.origin !== site.root.origin && (blocksPages(request) || isFetch);
  }

  async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    if (isPrivate(request)) return handler.fetch(request);
    if (request.mode !== 'navigate') return this.#respond(request, handler);
    const { hosting } = this.#site;
    const event = handler.event as FetchEvent;
    return hosting.claim(event) ?? hosting.answer(event, await this.#respond(request, handler));
  }

  async #respond(request: Request, handler: StrategyHandler): Promise<Response> {
    const site = this.#site;
    await site.loaded;
    if (request.mode === 'navigate') await this.#beforeNavigation(request, handler);

    const hasPlugins = this.plugins.length > 0 || this.fetchOptions !== undefined;
    const url = new URL(request.url);
    const job: Job = { site, request, url, handler, hasPlugins, refusesCopies: false };
    const response = hasPlugins
      ? await withCachePlugins(job, this.cacheName, find)
      : (await find(job))?.response;
    if (response) return response;
    const isOurs = this.#hasOfflinePage && site.contains(url);
    // Workbox turns this into the error that its plugins and catch handlers wait for.
    if (!isOurs || handler.hasCallback('handlerDidError')) return Response.error();
    return failureResponse(site, request);
  }

  async #beforeNavigation(request: Request, handler: StrategyHandler): Promise<void> {
    const { uplink } = this.#site;
    this.#site.notePage((handler.event as FetchEvent).resultingClientId, null);
    const isReload = request.cache === 'no-cache' || request.cache === 'reload';
    const check = handler.waitUntil<unknown>(isReload ? uplink.check() : uplink.checkIfDue());
    if (isReload && uplink.isUp !== false) await Promise.race([check, delay(RELOAD_CHECK_MS)]);
  }
}

const isPrivate = ({ method, headers }: Request): boolean =>
  method !== 'GET' || headers.has('authorization') || headers.has(DIRECT_HEADER);

/** Undefined if it cannot be had. */
async function find(job: Job): Promise<Answer | undefined> {
  const { site, request, url, handler } = job;
  const listed = await answerListed(job);
  if (listed && listed !== UNSHARED) return listed;
  if (!site.contains(url)) {
    const response = await site.thirdParties.fetch(job).catch(() => undefined);
    return response && { response };
  }
  if (!listed) return undefined;
  if (site.isLive(url, request)) return answerLive(job);
  // From here on the request goes to the origin as it is, and no peer hears of it.
  if (request.mode !== 'navigate') {
    return { response: marked(await handler.fetch(request), BYPASS_STATUS) };
  }
  const early = site.uplink.isUp === false ? await fallback(job) : undefined;
  const response = early ? undefined : await fetchUnlessSilent(job);
  return response ? { response: marked(response, BYPASS_STATUS) } : (early ?? fallback(job));
}

/** A single-page app's one page, for a route that only its script knows. */
async function fallback(job: Job): Promise<Answer | undefined> {
  const { root, config } = job.site;
  if (config.fallback === undefined) return undefined;
  const answer = await answerListed({ ...job, url: new URL(`.${config.fallback}`, root) });
  return answer === UNSHARED ? undefined : answer;
}
