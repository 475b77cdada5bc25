import { Client } from './client.ts';

// A page may name the script twice, under different queries.
if (!(window.hopcache instanceof EventTarget) || window.hopcache instanceof Element) {
  // This file is `hopcache/page.js`. The URL is built from parts so that Vite leaves it alone.
  const scriptUrl = import.meta.url;
  const hopcache = (window.hopcache = new Client(new URL('../', scriptUrl)));
  // The site works without its badge.
  import('./badge/index.ts').then(({ mountBadge }) => mountBadge(hopcache)).catch(() => undefined);
}
