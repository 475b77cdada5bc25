import { remainingMs } from '../../core/document.ts';
import { defineScheme } from '../define.ts';
import { SXO_WINDOW } from '../eviction/sxo.ts';
import { passingCache } from '../parts/passing-cache.ts';
import { redirectionMessages } from '../parts/redirection.ts';

/** HybridCache, with the thresholds of González-Cañete et al. 2012, §5. */
export default defineScheme({
  defaults: {
    eviction: 'sxo',
    sxoWindow: SXO_WINDOW,
    hints: 1024,
    savedHops: 2,
    pathTtl: 2000,
    smallBytes: 0,
    fallBack: true,
  },
  messages: redirectionMessages,
  start: (node, settings) =>
    passingCache(node, {
      paths: settings.hints,
      fallBack: settings.fallBack,
      choose({ copy, savedHops, hasPath }) {
        const isHeld = node.cache.entries.has(copy.key);
        if (hasPath || isHeld || copy.size < settings.smallBytes) return 'data';
        const isLasting = remainingMs(copy) > 1000 * settings.pathTtl;
        return isLasting && savedHops > settings.savedHops ? 'path' : undefined;
      },
    }),
});
