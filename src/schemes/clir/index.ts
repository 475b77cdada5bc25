import { expiresAt, remainingMs } from '../../core/document.ts';
import {
  sourceOf,
  wayBack,
  type Packet,
  type Query,
  type TerminalId,
} from '../../core/terminal/packet.ts';
import type { Verdict } from '../../core/terminal/scheme.ts';
import { defineScheme } from '../define.ts';
import { answerInPassing, redirect, resume } from '../parts/redirection.ts';
import { chooseHolder } from './conditions.ts';
import { messages } from './messages.ts';
import { RedirectionCache } from './redirection-cache.ts';
import { placeOn } from './reply-route.ts';
import { clirSearch } from './search.ts';

/** Cross Layer Interception and Redirection: González-Cañete, Casilari and Triviño-Cabrera 2012. */
export default defineScheme({
  defaults: {
    eviction: 'lru',
    interception: true,
    crossLayer: true,
    hints: 35,
    residenceTime: true,
    redirectionErrors: true,
    middleHops: 4,
    fallBack: true,
  },
  messages,
  start(node, settings) {
    const redirections = new RedirectionCache(settings.hints);
    const residence = { totalMs: 0, documents: 0 };
    let lastMiss: number | undefined;

    const holderOf = (key: string, passed: readonly TerminalId[]): TerminalId | undefined =>
      chooseHolder(node, key, redirections.usable(key, node.now), passed);

    /** §3.2 and §3.4. Only a plain `get` is redirected, which is condition 1. */
    function forwardRequest(packet: Packet, query: Query): Verdict {
      const { key } = query;
      if (packet.path.length === 0) return undefined;
      if (settings.interception && answerInPassing(node, packet, query)) return 'stop';
      const holder = packet.message.kind === 'get' ? holderOf(key, packet.path) : undefined;
      redirections.noteRequest(key, sourceOf(packet), packet.path.length, node.now);
      if (holder === undefined) return undefined;
      redirect(node, packet, query, holder, () => redirections.forget(key, holder));
      return 'stop';
    }

    /** §3.4 and §3.5. Others are taken to evict as fast as this terminal does. */
    function forwardReply(packet: Packet, isFromServer: boolean): void {
      const { copy, path, route } = packet;
      if (!copy || remainingMs(copy) <= 0 || path.length === 0 || !route?.length) return;
      const { isMiddle, holders } = placeOn(packet, isFromServer, settings.middleHops);
      if (isMiddle) node.cache.keep(copy, path.length);
      const stayMs = residence.documents > 0 ? residence.totalMs / residence.documents : Infinity;
      const until = node.now + Math.min(remainingMs(copy), stayMs);
      const hints = holders.map(({ holder, hops }) => ({ holder, hops, until }));
      redirections.noteReply(copy.key, hints, node.now);
    }

    function receiveRedirected(packet: Packet, query: Query, by: TerminalId): void {
      if (answerInPassing(node, packet, query)) return;
      if (!settings.redirectionErrors) return resume(node, packet, query);
      const error = { kind: 'redirection-error', query, by } as const;
      node.transport.sendAlong(wayBack(packet), error);
      // A request that doubled back has lost the redirecting terminal from its path.
      if (!packet.path.includes(by)) node.routing.send(by, error);
    }

    /** The rest of an error's route is the way that the request first came. */
    function forwardError(packet: Packet, query: Query, by: TerminalId): Verdict {
      redirections.forget(query.key, sourceOf(packet));
      const path = packet.route?.toReversed() ?? [];
      const isPath = path.length <= node.hopLimit && new Set([...path, by]).size > path.length;
      if (by !== node.id || path.length === 0 || !isPath) return undefined;
      resume(node, { ...packet, path, gateway: undefined }, query);
      return 'stop';
    }

    return {
      search(search) {
        const { key } = search.query;
        const holder = holderOf(key, []);
        const lead =
          holder === undefined
            ? undefined
            : { holder, failed: () => redirections.forget(key, holder) };
        const wasMiss = (): boolean => lastMiss === search.query.id;
        const { crossLayer, fallBack } = settings;
        clirSearch(node, search, { lead, crossLayer, fallBack, wasMiss });
      },

      forward(packet) {
        const { message } = packet;
        switch (message.kind) {
          case 'get':
          case 'final-get':
          case 'holder-get':
          case 'redirected':
            return forwardRequest(packet, message.query);
          case 'redirection-error':
            return forwardError(packet, message.query, message.by);
          case 'reply':
            forwardReply(packet, message.fetched);
            break;
          case 'route-error':
            if (message.query) redirections.forget(message.query.key, message.target);
        }
        return undefined;
      },

      receive(packet) {
        const { message } = packet;
        if (packet.flood !== undefined) return 'stop';
        switch (message.kind) {
          case 'final-get':
            node.answer(packet, message.query);
            break;
          case 'holder-get':
            node.answer(packet, message.query, 'discovery');
            break;
          case 'redirected':
            receiveRedirected(packet, message.query, message.by);
            break;
          case 'redirection-error':
            redirections.forget(message.query.key, sourceOf(packet));
            break;
          case 'miss':
            lastMiss = message.query.id;
        }
        return undefined;
      },

      tables: () => ({ 'redirection cache': redirections.rows }),

      dropped(entry, reason) {
        if (reason !== 'evicted' || !settings.residenceTime) return;
        // The paper's caches drop a document when it expires; ours keep it until room is needed.
        residence.totalMs += Math.max(0, Math.min(node.now, expiresAt(entry)) - entry.storedAt);
        residence.documents++;
      },
    };
  },
});
