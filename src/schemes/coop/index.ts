import { remainingMs } from '../../core/document.ts';
import { senderOf, type Packet, type Query, type TerminalId } from '../../core/terminal/packet.ts';
import { defineScheme } from '../define.ts';
import { acknowledge, floodMessages, floodSearch } from '../parts/flood-search.ts';
import { askGateway } from '../parts/gateway-search.ts';
import { helloMessage, HelloNeighbours } from '../parts/hello-neighbours.ts';
import {
  answerInPassing,
  askHolder,
  holderWaitMs,
  redirectedMessage,
} from '../parts/redirection.ts';
import { RecentRequests } from './recent-requests.ts';

/** COOP (Du and Gupta 2005), as González-Cañete et al. 2012 give it in §2 and §5. */
export default defineScheme({
  defaults: {
    eviction: 'coop',
    hints: 35,
    floodHops: 3,
    floodWait: 1.5,
    helloInterval: 10,
    pathAcks: true,
    spares: true,
    interception: true,
    gatewayBound: true,
  },
  messages: [...floodMessages, redirectedMessage, helloMessage],
  start(node, settings) {
    const neighbours = new HelloNeighbours(node, settings.helloInterval);
    const requests = new RecentRequests(settings.hints);
    /** The terminal that each stored document was borrowed from. */
    const lenders = new Map<string, TerminalId>();
    let lender: TerminalId | undefined;

    function note({ path }: Packet, { key }: Query): void {
      const [requester] = path;
      if (requester === undefined) return;
      requests.noteRequest(key, { requester, hops: path.length, at: node.now });
    }

    return {
      search(search) {
        const { query } = search;
        const known = settings.gatewayBound
          ? node.routing.hopsTo(node.gatewayFor(query.key))
          : undefined;
        const toGateway = known ?? Infinity;
        const flood = (): void =>
          floodSearch(node, search, settings, {
            // The flood adapts: a holder beyond the gateway would save nothing.
            hops: Math.min(settings.floodHops, toGateway, node.hopLimit),
            waitMs: Math.min(1000 * settings.floodWait, node.timeoutMs / 2),
            otherwise: () => askGateway(node, search),
          });
        const recent = requests.latest(query.key, node.now);
        if (!recent || recent.hops > toGateway) return flood();
        search.wait(holderWaitMs(node), flood);
        askHolder(node, query, recent.requester);
      },

      receive(packet) {
        const { message } = packet;
        if (packet.path.length === 0) return undefined;
        if (message.kind === 'hello') {
          neighbours.heard(senderOf(packet));
          return 'stop';
        }
        if (message.kind === 'request') {
          note(packet, message.query);
          if (!node.canAnswer(message.query)) return undefined;
          return acknowledge(node, packet, message.query, settings);
        }
        if (packet.flood !== undefined) return 'stop';
        if (message.kind === 'confirm') node.answer(packet, message.query);
        if (message.kind === 'redirected') {
          note(packet, message.query);
          node.answer(packet, message.query, 'redirection');
        }
        return undefined;
      },

      forward(packet) {
        const { message, copy } = packet;
        if (copy) requests.noteTtl(Math.max(0, remainingMs(copy)));
        if (message.kind !== 'get' && message.kind !== 'redirected') return undefined;
        note(packet, message.query);
        return settings.interception ? answerInPassing(node, packet, message.query) : undefined;
      },

      admit({ copy, source, from }) {
        requests.noteTtl(Math.max(0, remainingMs(copy)));
        lender = source === 'peer' ? from : undefined;
        return true;
      },
      kept({ key }) {
        if (lender === undefined) lenders.delete(key);
        else lenders.set(key, lender);
        lender = undefined;
      },
      dropped: ({ key }) => void lenders.delete(key),
      link: (neighbour, up) => neighbours.link(neighbour, up),

      copiesNearby(key) {
        const holders = new Set([lenders.get(key), requests.latest(key, node.now)?.requester]);
        return [...holders].filter((id) => id !== undefined && neighbours.has(id)).length;
      },
    };
  },
});
