import { PrecacheController, PrecacheRoute } from 'workbox-precaching';
import type { Route } from 'workbox-routing';
import type { ToWorker, Welcome } from '../src/browser/bridge/protocol.ts';
import type { SiteConfig } from '../src/content/site-config.ts';
import { cacheNamesOf, wipeStores } from '../src/browser/store/wipe.ts';
import { marked, OWN_STATUS } from './responses/cache-status.ts';
import { afterWrite } from './routes/live/keep.ts';
import { onMessage } from './messages.ts';
import { Site } from './site.ts';

declare const self: ServiceWorkerGlobalScope;

export interface Installation {
  site: Site;
  /** Answers for Hopcache's own files. */
  ownFiles: Route;
}

/** Has this worker look after the site beside its file. It takes no request by itself. */
export function install(config: SiteConfig): Installation {
  const site = new Site(new URL('./', self.location.href), config, () => {
    self.registration.update().catch(() => undefined);
  });
  const precache = new PrecacheController({
    cacheName: cacheNamesOf(site.root).ownFiles,
    plugins: [{ handlerWillRespond: async ({ response }) => marked(response, OWN_STATUS) }],
  });
  precache.precache(config.precache);

  self.addEventListener('install', (event) => {
    event.waitUntil(site.loaded.then(() => site.uplink.check()));
  });
  self.addEventListener('message', (event) => event.waitUntil(onMessage(site, event)));
  self.addEventListener('fetch', (event) => {
    if (['GET', 'HEAD', 'OPTIONS'].includes(event.request.method)) return;
    const url = new URL(event.request.url);
    event.waitUntil(site.loaded.then(() => (site.isLive(url) ? afterWrite(site, url) : undefined)));
  });
  return { site, ownFiles: new PrecacheRoute(precache) };
}

/** The kill switch: this worker deletes what the last one stored, and tells the pages to stop. */
export function installRemoval(): void {
  self.addEventListener('activate', (event) => {
    event.waitUntil(wipeStores(new URL('./', self.location.href)));
  });
  self.addEventListener('message', ({ data, ports: [port] }) => {
    if ((data as ToWorker | null)?.hopcache !== 'hello') return;
    port?.postMessage({ unavailable: 'removed' } satisfies Welcome);
  });
}
