import { BoundedMap } from '../../core/limits/bounded-map.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import { defineScheme } from '../define.ts';
import { SXO_WINDOW } from '../eviction/sxo.ts';
import { passingCache } from '../parts/passing-cache.ts';
import { redirectionMessages } from '../parts/redirection.ts';

const MAX_COUNTED_DOCUMENTS = 1024;

/** CacheData: a forwarder keeps a passing document that is in demand. */
export default defineScheme({
  defaults: { eviction: 'sxo', sxoWindow: SXO_WINDOW, askers: 2 },
  messages: redirectionMessages,
  start(node, settings) {
    // Requests that all come through one neighbour are better served by a copy there.
    const askers = new BoundedMap<string, Set<TerminalId>>(MAX_COUNTED_DOCUMENTS);
    return passingCache(node, {
      paths: 0,
      requested(key, neighbour) {
        const known = askers.get(key) ?? new Set();
        if (known.size < settings.askers) known.add(neighbour);
        askers.set(key, known);
      },
      choose: ({ copy }) =>
        (askers.get(copy.key)?.size ?? 0) >= settings.askers ? 'data' : undefined,
    });
  },
});
