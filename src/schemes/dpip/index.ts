import * as v from 'valibot';
import { senderOf, type Packet, type Query, type TerminalId } from '../../core/terminal/packet.ts';
import type { CacheView } from '../../core/terminal/scheme.ts';
import { id, key, query } from '../../core/terminal/wire.ts';
import { defineScheme } from '../define.ts';
import { askGateway } from '../parts/gateway-search.ts';
import { helloMessage, HelloNeighbours } from '../parts/hello-neighbours.ts';
import {
  answerInPassing,
  askHolder,
  holderWaitMs,
  redirectedMessage,
} from '../parts/redirection.ts';
import { IndexVector } from './index-vector.ts';

const MAX_EVICTING = 4;

const messages = [
  v.object({
    kind: v.literal('data-pull'),
    query,
    evicting: v.pipe(v.array(key), v.maxLength(MAX_EVICTING)),
  }),
  v.object({ kind: v.literal('location-reply'), query, holder: id }),
  redirectedMessage,
  helloMessage,
] as const;

/** A document's size is unknown until it comes, so it is taken to be of the mean size here. */
function aboutToEvict(cache: CacheView): string[] {
  const meanBytes = (cache.budgetBytes - cache.freeBytes) / Math.max(1, cache.entries.size);
  const victims = cache.victims(meanBytes).slice(0, MAX_EVICTING);
  return victims.map((entry) => entry.key);
}

/** Data Pull, Index Push (Chiu and Young 2009), as González-Cañete et al. 2012 give it in §2. */
export default defineScheme({
  defaults: {
    eviction: 'dpip',
    hints: 1024,
    pullWait: 0.15,
    helloInterval: 10,
    pathAcks: true,
    spares: true,
    interception: true,
    fallBack: true,
  },
  messages,
  start(node, settings) {
    const neighbours = new HelloNeighbours(node, settings.helloInterval);
    const index = new IndexVector(settings.hints, neighbours);

    /** With no spares, only the last to ask for a document is ever taken to hold it. */
    const candidates = (key: string): TerminalId[] =>
      settings.spares ? index.holders(key) : index.latest(key);

    function whenRouted(requester: TerminalId, send: () => void): void {
      if (settings.pathAcks || node.routing.hopsTo(requester) !== undefined) send();
      else node.routing.discover(requester, (found) => found && send());
    }

    function receivePull(packet: Packet, query: Query, evicting: readonly string[]): void {
      const requester = senderOf(packet);
      neighbours.heard(requester);
      for (const key of evicting) index.remove(key, requester);
      const holder = candidates(query.key).findLast((id) => id !== requester);
      index.add(query.key, requester);
      if (node.canAnswer(query)) return whenRouted(requester, () => node.answer(packet, query));
      if (!holder) return;
      const reply = { kind: 'location-reply', query, holder } as const;
      whenRouted(requester, () => node.transport.sendAlong([requester], reply));
    }

    return {
      search(search) {
        const { query } = search;
        const askAlong = (route: string[], otherwise: () => void): void => {
          if (settings.fallBack) search.wait(holderWaitMs(node), otherwise);
          else search.wait(Infinity, () => search.fail());
          if (!settings.pathAcks) return askHolder(node, query, route.at(-1) as TerminalId);
          node.trace('redirect', query.key);
          node.transport.sendAlong(route, { kind: 'redirected', query, by: node.id });
        };
        const giveUpOnZone = (): void => {
          search.listen(() => undefined);
          askGateway(node, search);
        };
        const pull = (): void => {
          search.listen((packet) => {
            const { message } = packet;
            if (message.kind !== 'location-reply' || message.holder === node.id) return;
            search.listen(() => undefined);
            askAlong([...new Set([senderOf(packet), message.holder])], giveUpOnZone);
          });
          search.wait(1000 * settings.pullWait, giveUpOnZone);
          node.transport.flood({ kind: 'data-pull', query, evicting: aboutToEvict(node.cache) }, 1);
        };
        const holder = candidates(query.key).at(-1);
        if (holder === undefined) pull();
        else askAlong([holder], pull);
      },

      receive(packet) {
        const { message, path } = packet;
        if (path.length === 0) return undefined;
        if (message.kind === 'hello') neighbours.heard(senderOf(packet));
        if (message.kind === 'data-pull' && path.length === 1) {
          receivePull(packet, message.query, message.evicting);
        }
        if (packet.flood !== undefined) return 'stop';
        if (message.kind === 'redirected') {
          if (path.length === 1) index.add(message.query.key, senderOf(packet));
          node.answer(packet, message.query, 'redirection');
        }
        return undefined;
      },

      forward(packet) {
        const { message } = packet;
        const isRequest = message.kind === 'get' || message.kind === 'redirected';
        return isRequest && settings.interception
          ? answerInPassing(node, packet, message.query)
          : undefined;
      },

      admit({ copy, source, from, hops }) {
        if (source === 'peer' && hops === 1) {
          neighbours.heard(from);
          index.add(copy.key, from);
        }
        return true;
      },
      link: (neighbour, up) => neighbours.link(neighbour, up),
      copiesNearby: (key) => index.holders(key).length,
    };
  },
});
