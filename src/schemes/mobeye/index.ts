import { defineScheme } from '../define.ts';
import { acknowledge, floodMessages, floodSearch } from '../parts/flood-search.ts';

/**
 * MobEye, as González-Cañete et al. 2012 give it in §2 and §3.3. Its messages record no route, so
 * every holder that hears a request must find one for its ack.
 */
export default defineScheme({
  defaults: { eviction: 'lru', pathAcks: false, spares: true },
  messages: floodMessages,
  start: (node, settings) => ({
    search(search) {
      // The request out, a route request and its reply, and the ack back.
      floodSearch(node, search, settings, { waitMs: 4 * node.hopLimit * node.hopMs });
    },

    receive(packet) {
      const { message } = packet;
      if (message.kind === 'request' && packet.path.length > 0 && node.canAnswer(message.query)) {
        return acknowledge(node, packet, message.query, settings);
      }
      if (message.kind === 'confirm' && packet.flood === undefined) {
        node.answer(packet, message.query);
      }
      return undefined;
    },
  }),
});
