import type { Hopcache } from './api/types.ts';
import { isControlled } from './api/client.ts';
import { start } from './frame-host/index.ts';
import { isSwitchedOff } from './frame-host/platform.ts';
import { keepPlayed, pageConfig } from './api/registration.ts';

const BADGE = 'hopcache-badge';
let badge: Element | null = null;
const isRemoved = pageConfig().isRemoved;

/** A host outlives many pages, and each says for itself whether it wants the badge. */
function showBadge(hopcache: Hopcache): void {
  badge ??= document.querySelector(BADGE);
  if (isRemoved || isSwitchedOff(document, BADGE)) badge?.remove();
  else if (badge?.isConnected === false) document.documentElement.append(badge);
  // The site works without its badge, which on a first visit comes after the worker.
  else if (!badge)
    Promise.resolve(isControlled() || hopcache.ready)
      .then(() => import('./ui/badge/index.ts'))
      .then(({ mountBadge }) => mountBadge(hopcache))
      .catch(() => undefined);
}

// A page may name the script twice, under different queries.
if (!(window.hopcache instanceof EventTarget) || window.hopcache instanceof Element) {
  // This file is `hopcache/page.js`. The URL is built from parts so that Vite leaves it alone.
  const scriptUrl = import.meta.url;
  window.hopcache = start(new URL('../', scriptUrl), showBadge);
  keepPlayed();
}
