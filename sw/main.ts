import { clientsClaim } from 'workbox-core';
import { registerRoute, setCatchHandler } from 'workbox-routing';
import type { ToWorker } from '../src/browser/bridge/protocol.ts';
import { OWN_PATHS } from '../src/content/paths.ts';
import type { SiteConfig } from '../src/content/site-config.ts';
import { install, installRemoval } from './install.ts';
import { assembleLive } from './routes/live/assemble.ts';
import { MeshStrategy } from './routes/strategy.ts';
import { onDemandVerifier } from './verifier/on-demand.ts';

/** The server puts the site's configuration at the head of this file, or of the one that imports it. */
declare const self: ServiceWorkerGlobalScope & { HOPCACHE?: SiteConfig };

/** The worker is built twice, so that a folder's visitors do not load a live site's code. */
declare const IS_FOR_LIVE_SITES: boolean;

function route(config: SiteConfig): () => void {
  const assemble = IS_FOR_LIVE_SITES ? assembleLive : undefined;
  const { parts, ownFiles } = install(config, onDemandVerifier, assemble);
  const strategy = new MeshStrategy(parts);
  return () => {
    registerRoute(ownFiles);
    registerRoute(({ request, url }) => strategy.matches(request, url), strategy);
    // If Hopcache itself fails, the site behaves as it would without it. Another host has had its try.
    setCatchHandler(async ({ request, url }) =>
      parts.urls.contains(url) ? fetch(request).catch(() => Response.error()) : Response.error(),
    );
  };
}

/** The site's own worker decides when it takes over, and its routes come first. */
function runImported(config: SiteConfig | undefined): void {
  if (!config) console.warn('Hopcache is off. Name this worker with --worker.');
  else if (config.isRemoved) installRemoval();
  else queueMicrotask(route(config));
}

function runAlone(config: SiteConfig): void {
  self.addEventListener('install', () => void self.skipWaiting());
  self.addEventListener('message', ({ data }) => {
    if ((data as ToWorker | null)?.hopcache === 'take-over') void self.skipWaiting();
  });
  if (config.isRemoved) {
    installRemoval();
    self.addEventListener('activate', (event) => event.waitUntil(self.registration.unregister()));
  } else {
    route(config)();
    clientsClaim();
  }
}

if (self.HOPCACHE && location.pathname.endsWith(`/${OWN_PATHS.worker}`)) runAlone(self.HOPCACHE);
else runImported(self.HOPCACHE);
