import { sourceOf } from '../../core/terminal/packet.ts';
import { defineScheme } from '../define.ts';
import { floodMessages, floodSearch } from '../parts/flood-search.ts';

/**
 * MobEye, as González-Cañete et al. 2012 give it in §2 and §3.3. Its messages record no route, so
 * every holder that hears a request must find one for its ack.
 */
export default defineScheme({
  defaults: { eviction: 'lru' },
  messages: floodMessages,
  start: (node) => ({
    search(search) {
      // The request out, a route request and its reply, and the ack back.
      floodSearch(node, search, { waitMs: 4 * node.hopLimit * node.hopMs, isRouted: true });
    },

    receive(packet) {
      const { message } = packet;
      if (message.kind === 'request' && packet.path.length > 0 && node.canAnswer(message.query)) {
        node.routing.send(sourceOf(packet), { kind: 'ack', query: message.query });
        return 'stop';
      }
      if (message.kind === 'confirm' && packet.flood === undefined) {
        node.answer(packet, message.query);
      }
      return undefined;
    },
  }),
});
