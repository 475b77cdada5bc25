import { Strategy, type StrategyHandler, type StrategyOptions } from 'workbox-strategies';
import { delay } from '../delay.ts';
import type { Pages } from '../pages.ts';
import type { OfflinePage } from '../responses/offline-page.ts';
import type { SiteUrls } from '../site-urls.ts';
import type { Leader } from '../sources/leader.ts';
import type { Uplink } from '../sources/uplink.ts';
import type { Hosting } from './hosting.ts';
import type { Job } from './job.ts';
import { withCachePlugins } from './plugins.ts';
import { isPrivate, type Router } from './router.ts';

/** A visitor who reloads wants the newest, and will wait this long to hear of it. */
const RELOAD_CHECK_MS = 1000;

export interface MeshStrategyOptions extends StrategyOptions {
  offlinePage?: boolean;
}

export interface StrategyParts {
  urls: SiteUrls;
  router: Router;
  uplink: Uplink;
  leader: Leader;
  pages: Pages;
  hosting: Hosting;
  offlinePage: OfflinePage;
}

/** Answers a site's GET requests from the store, the mesh or the origin. */
export class MeshStrategy extends Strategy {
  readonly #parts: StrategyParts;
  readonly #hasOfflinePage: boolean;

  constructor(parts: StrategyParts, options: MeshStrategyOptions = {}) {
    super({ cacheName: 'hopcache', ...options });
    this.#parts = parts;
    this.#hasOfflinePage = options.offlinePage ?? true;
  }

  matches(request: Request, url: URL): boolean {
    return this.#parts.router.matches(request, url);
  }

  async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    if (isPrivate(request)) return handler.fetch(request);
    if (request.mode !== 'navigate') return this.#respond(request, handler);
    const { hosting } = this.#parts;
    const event = handler.event as FetchEvent;
    return hosting.claim(event) ?? hosting.answer(event, await this.#respond(request, handler));
  }

  async #respond(request: Request, handler: StrategyHandler): Promise<Response> {
    const { urls, router, pages, offlinePage } = this.#parts;
    const isNavigation = request.mode === 'navigate';
    await urls.loaded;
    if (isNavigation) await this.#checkOrigin(request, handler);
    const hasPlugins = this.plugins.length > 0 || this.fetchOptions !== undefined;
    const url = new URL(request.url);
    const keepAlive: Job['keepAlive'] = (work) => void handler.waitUntil(work);
    const job: Job = { request, url, handler, keepAlive, hasPlugins, refusesCopies: false };
    const answer = await (hasPlugins
      ? withCachePlugins(job, this.cacheName, router.find)
      : router.find(job));
    const shown = answer?.from && {
      ...answer.from,
      etag: answer.response.headers.get('etag') ?? undefined,
    };
    if (isNavigation) pages.note((handler.event as FetchEvent).resultingClientId, shown);
    if (isNavigation) this.#parts.leader.expect();
    if (answer) return answer.response;
    const isOurs = this.#hasOfflinePage && urls.contains(url);
    // Workbox turns this into the error that its plugins and catch handlers wait for.
    if (!isOurs || handler.hasCallback('handlerDidError')) return Response.error();
    return offlinePage.respond(request);
  }

  async #checkOrigin(request: Request, handler: StrategyHandler): Promise<void> {
    const { uplink } = this.#parts;
    const isReload = request.cache === 'no-cache' || request.cache === 'reload';
    const check = handler.waitUntil<unknown>(isReload ? uplink.check() : uplink.checkIfDue());
    if (isReload && !uplink.isDown) await Promise.race([check, delay(RELOAD_CHECK_MS)]);
  }
}
