import { defineScheme } from '../define.ts';
import { gatewayOnly } from '../parts/gateway-only.ts';

/** A cache that serves only its owner: González-Cañete et al. 2012, §3.1. */
export default defineScheme({
  defaults: { eviction: 'lru' },
  messages: [],
  start: (node) => ({ search: (search) => gatewayOnly(node, search) }),
});
