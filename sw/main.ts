import { clientsClaim } from 'workbox-core';
import { registerRoute, setCatchHandler } from 'workbox-routing';
import type { ToWorker } from '../src/browser/bridge/protocol.ts';
import type { SiteConfig } from '../src/content/site-config.ts';
import { install, installRemoval } from './install.ts';
import { assembleLive } from './routes/live/assemble.ts';
import { MeshStrategy } from './routes/strategy.ts';
import { onDemandVerifier } from './verifier/on-demand.ts';

/** The server puts the site's configuration at the head of this file. */
declare const self: ServiceWorkerGlobalScope & { HOPCACHE: SiteConfig };

/** The worker is built twice, so that a folder's visitors do not load a live site's code. */
declare const IS_FOR_LIVE_SITES: boolean;

self.addEventListener('install', () => void self.skipWaiting());
self.addEventListener('message', ({ data }) => {
  if ((data as ToWorker | null)?.hopcache === 'take-over') void self.skipWaiting();
});

if (self.HOPCACHE.isRemoved) {
  installRemoval();
  self.addEventListener('activate', (event) => event.waitUntil(self.registration.unregister()));
} else {
  const { parts, ownFiles } = install(
    self.HOPCACHE,
    onDemandVerifier,
    IS_FOR_LIVE_SITES ? assembleLive : undefined,
  );
  const strategy = new MeshStrategy(parts);
  registerRoute(ownFiles);
  registerRoute(({ request, url }) => strategy.matches(request, url), strategy);
  // If Hopcache itself fails, the site behaves as it would without it. Another host has had its try.
  setCatchHandler(async ({ request, url }) =>
    parts.urls.contains(url) ? fetch(request).catch(() => Response.error()) : Response.error(),
  );
  clientsClaim();
}
