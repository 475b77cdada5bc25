import { registerRoute } from 'workbox-routing';
import { CacheFirst } from 'workbox-strategies';

// No plugin: expiry, which Hopcache does, would slow it down.
registerRoute(({ url }) => url.pathname.startsWith('/documents/'), new CacheFirst());
