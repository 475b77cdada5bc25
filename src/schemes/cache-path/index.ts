import { defineScheme } from '../define.ts';
import { SXO_WINDOW } from '../eviction/sxo.ts';
import { passingCache } from '../parts/passing-cache.ts';
import { redirectionMessages } from '../parts/redirection.ts';

/** CachePath: a forwarder remembers who asked for a document, if they are nearer than the gateway. */
export default defineScheme({
  defaults: { eviction: 'sxo', sxoWindow: SXO_WINDOW, hints: 1024, savedHops: 0 },
  messages: redirectionMessages,
  start: (node, settings) =>
    passingCache(node, {
      paths: settings.hints,
      choose: ({ savedHops }) => (savedHops > settings.savedHops ? 'path' : undefined),
    }),
});
