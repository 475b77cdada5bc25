import { defineScheme } from '../define.ts';
import { gatewayOnly } from '../parts/gateway-only.ts';

/** The baseline of every paper: nothing is kept, and each request goes to a gateway. */
export default defineScheme({
  defaults: { eviction: 'lru' },
  messages: [],
  start(node) {
    // A store may have been filled under another scheme.
    for (const key of [...node.cache.entries.keys()]) node.cache.discard(key);
    return { search: (search) => gatewayOnly(node, search), admit: () => false };
  },
});
