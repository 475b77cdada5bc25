import { POSTER_FRAGMENT } from '../../peer/dial/poster-link.ts';
import { ARRIVAL } from '../bridge/frame-host.ts';
import { Front } from './api/front.ts';
import { watchRegistrations } from './own/registrations.ts';

// A page may name the script twice, under different queries.
if (!(window.hopcache instanceof EventTarget) || window.hopcache instanceof Element) {
  // This file is `hopcache/page.js`. The URL is built from parts so that Vite leaves it alone.
  const scriptUrl = import.meta.url;
  const front: Front = new Front(new URL('../', scriptUrl), async () =>
    (await import('./start.ts')).start(front),
  );
  window.hopcache = front.hopcache;
  watchRegistrations();
  // The fragment goes, so that neither the site's router nor a shared link carries it.
  if (location.hash.startsWith(POSTER_FRAGMENT))
    history.replaceState(history.state, '', location.pathname + location.search);
  frameElement?.dispatchEvent(new Event(ARRIVAL));
}
