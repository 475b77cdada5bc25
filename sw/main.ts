import { cacheNames, clientsClaim } from 'workbox-core';
import { PrecacheController, PrecacheRoute } from 'workbox-precaching';
import { registerRoute, setCatchHandler } from 'workbox-routing';
import type { SiteConfig } from '../src/mesh/site-config.ts';
import { marked, OWN_STATUS } from './cache-status.ts';
import { onMessage } from './messages.ts';
import { Site } from './site.ts';
import { MeshStrategy } from './strategy.ts';

/** The gateway puts the site's configuration at the head of this file. */
declare const self: ServiceWorkerGlobalScope & { HOPCACHE: SiteConfig };

const site = new Site(new URL('./', self.location.href), self.HOPCACHE);

const ownFiles = new PrecacheController({
  cacheName: `hopcache-${cacheNames.suffix}`,
  plugins: [{ handlerWillRespond: async ({ response }) => marked(response, OWN_STATUS) }],
});
ownFiles.precache(site.config.precache);
registerRoute(new PrecacheRoute(ownFiles));

const strategy = new MeshStrategy(site);
registerRoute(({ request, url }) => strategy.matches(request, url), strategy);
// If Hopcache itself fails, the site behaves as it would without it.
setCatchHandler(({ request }) => fetch(request).catch(() => Response.error()));

self.addEventListener('install', (event) => {
  event.waitUntil(site.loaded.then(() => site.uplink.check()));
  void self.skipWaiting();
});
self.addEventListener('message', (event) => event.waitUntil(onMessage(site, event)));
clientsClaim();
