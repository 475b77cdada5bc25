import { keepPlayed, keepVisited } from './api/keeping.ts';
import { pageConfig } from './api/registration.ts';
import type { Calls, Front } from './api/front.ts';
import { startInPlace } from './frame-host/index.ts';
import { isSwitchedOff } from './frame-host/platform.ts';
import { isControlled } from './turn.ts';
import { defineAnnouncements } from './ui/announcements/define.ts';

const BADGE = 'hopcache-badge';
let badge: Element | null = null;

/** A host outlives many pages, and each says for itself whether it wants the badge. */
function showBadge({ hopcache }: Front): void {
  badge ??= document.querySelector(BADGE);
  if (pageConfig().isRemoved || isSwitchedOff(document, BADGE)) badge?.remove();
  else if (badge?.isConnected === false) document.documentElement.append(badge);
  // The site works without its badge, which on a first visit comes after the worker.
  else if (!badge)
    Promise.resolve(isControlled() || hopcache.ready)
      .then(() => import('./ui/badge/index.ts'))
      .then(({ mountBadge }) => mountBadge(hopcache))
      .catch(() => undefined);
}

/** All that the page script leaves until the site's own files have had their turn. */
export function start(front: Front): Calls {
  keepPlayed();
  defineAnnouncements(front.hopcache);
  keepVisited(front.openedAt);
  return startInPlace(front, () => showBadge(front));
}
