import type { RouteMatchCallbackOptions } from 'workbox-core';
import { Strategy, type StrategyHandler, type StrategyOptions } from 'workbox-strategies';
import type { SiteConfig } from '../src/content/site-config.ts';
import { install, installRemoval, type Installation } from './install.ts';
import { MeshStrategy } from './routes/strategy.ts';
import { nobleVerifier } from './verifier/noble.ts';

export interface HopcacheStrategyOptions extends StrategyOptions {
  /**
   * False makes a fetch that finds nothing throw, as Workbox's own strategies do, so that your catch
   * handler answers. By default it gets Hopcache's offline page, or a 504.
   */
  offlinePage?: boolean;
}

/** One worker looks after one site, however many strategies it has. */
let installation: Installation | 'none' | undefined;

function installOnce(): Installation | undefined {
  const config = (globalThis as { HOPCACHE?: SiteConfig }).HOPCACHE;
  if (!installation && !config) {
    console.warn(
      'Hopcache is off, since this worker has no site key. Name its file with --worker, or in ' +
        'the "worker" option of hopcache/vite.',
    );
  }
  if (!installation && config?.isRemoved) installRemoval();
  // A site's worker may be a module, which can load nothing later.
  installation ??= config && !config.isRemoved ? install(config, nobleVerifier) : 'none';
  return installation === 'none' ? undefined : installation;
}

/**
 * A Workbox strategy that answers from this browser's store, from the mesh, or from the origin. Make
 * it while the worker's script first runs, since it listens to the worker's events.
 */
export class HopcacheStrategy extends Strategy {
  readonly #ownFiles: Installation['ownFiles'] | undefined;
  readonly #mesh: MeshStrategy | undefined;

  constructor(options: HopcacheStrategyOptions = {}) {
    super({ cacheName: 'hopcache', ...options });
    const { parts, ownFiles } = installOnce() ?? {};
    this.#ownFiles = ownFiles;
    this.#mesh = parts && new MeshStrategy(parts, { ...options, plugins: this.plugins });
  }

  /** For `registerRoute`: every request that Hopcache has something to do with. */
  readonly match = (route: RouteMatchCallbackOptions): boolean =>
    Boolean(this.#ownFiles?.match(route) || this.#mesh?.matches(route.request, route.url));

  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    const url = new URL(request.url);
    const route = { request, url, event: handler.event };
    const params = this.#ownFiles?.match({ ...route, sameOrigin: url.origin === location.origin });
    if (this.#ownFiles && params) return this.#ownFiles.handler.handle({ ...route, params });
    return this.#mesh?._handle(request, handler) ?? handler.fetch(request);
  }
}
