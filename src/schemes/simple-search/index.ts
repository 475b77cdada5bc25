import { WANT } from '../../core/terminal/packet.ts';
import { defineScheme } from '../define.ts';
import { admitBeyond } from '../parts/admission.ts';
import { acknowledge, floodMessages, floodSearch } from '../parts/flood-search.ts';

/** Simple Search and the aggregate cache: Lim, Lee, Cao and Das 2006, §3.2 and §4. */
export default defineScheme({
  defaults: {
    gamma: 1,
    directHops: 0,
    eviction: 'lru',
    pathAcks: true,
    spares: true,
    fallBack: true,
  },
  messages: floodMessages,
  start: (node, { gamma, directHops, fallBack, ...flooding }) => ({
    search(search) {
      const { query } = search;
      const flood = (): void => floodSearch(node, search, flooding);
      // González-Cañete et al. 2012, §2, flood only when there is no route to the gateway.
      const gateway = node.gatewayFor(query.key);
      const isNear = (node.routing.hopsTo(gateway) ?? Infinity) <= directHops;
      if (query.want !== WANT.copyOrFetch || !isNear) return flood();
      if (fallBack) search.wait(node.timeoutMs / 2, flood);
      node.routing.send(gateway, { kind: 'get', query });
    },

    receive(packet) {
      const { message } = packet;
      if (message.kind === 'request' && node.canAnswer(message.query)) {
        return acknowledge(node, packet, message.query, flooding);
      }
      if (message.kind === 'confirm' && packet.flood === undefined) {
        // §4.3: the requester will keep a copy, which may be the nearest that this holder knows of.
        // δ only ever falls, but its time is renewed by every confirm from Γ hops or more.
        const entry = node.cache.entries.get(message.query.key);
        const hops = packet.path.length;
        if (entry && hops >= gamma)
          node.cache.setDistance(entry.key, Math.min(entry.distance, hops));
        node.answer(packet, message.query);
      }
      return undefined;
    },

    admit: admitBeyond(gamma),
  }),
});
