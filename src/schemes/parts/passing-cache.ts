import { BoundedMap } from '../../core/limits/bounded-map.ts';
import { remainingMs, type Copy } from '../../core/document.ts';
import { senderOf, type Packet, type Query, type TerminalId } from '../../core/terminal/packet.ts';
import type { Behaviour, Node, Verdict } from '../../core/terminal/scheme.ts';
import { askGateway } from './gateway-search.ts';
import {
  answerInPassing,
  askHolder,
  holderWaitMs,
  redirect,
  resume,
  type RedirectionMessage,
} from './redirection.ts';

/** A document on its way through a forwarder. */
export interface Passing {
  copy: Copy;
  /** How much nearer its requester is than the gateway. */
  savedHops: number;
  /** Whether this forwarder already knows the way to another copy. */
  hasPath: boolean;
}

export interface PassingRules {
  /** How many paths a terminal remembers. */
  paths: number;
  /** Whether a requester turns to the gateway when the holder that it asked is silent. Default true. */
  fallBack?: boolean;
  choose(passing: Passing): 'data' | 'path' | undefined;
  requested?(key: string, neighbour: TerminalId): void;
}

interface Path {
  holder: TerminalId;
  hops: number;
  until: number;
}

/**
 * What CacheData, CachePath and HybridCache share (Yin and Cao 2006, as González-Cañete et al. 2012
 * give them in §2). Requests go to the gateway. A forwarder keeps a passing document, or the path to its
 * requester, and later answers or redirects. A path lasts as long as the document's TTL.
 */
export function passingCache(
  node: Node<RedirectionMessage>,
  rules: PassingRules,
): Behaviour<RedirectionMessage> {
  const paths = new BoundedMap<string, Path>(rules.paths);

  function pathTo(key: string): Path | undefined {
    const path = paths.get(key);
    return path && path.until > node.now ? path : undefined;
  }

  function nearerHolder(key: string, passed: readonly TerminalId[]): TerminalId | undefined {
    const path = pathTo(key);
    if (!path || passed.includes(path.holder)) return undefined;
    const hops = node.routing.hopsTo(path.holder) ?? path.hops;
    const isInReach = passed.length + hops <= node.hopLimit;
    const isNearer = hops < (node.routing.hopsTo(node.gatewayFor(key)) ?? Infinity);
    return isInReach && isNearer ? path.holder : undefined;
  }

  function forwardRequest(packet: Packet, query: Query): Verdict {
    if (packet.path.length === 0) return undefined;
    if (answerInPassing(node, packet, query)) return 'stop';
    rules.requested?.(query.key, senderOf(packet));
    const holder = packet.message.kind === 'get' ? nearerHolder(query.key, packet.path) : undefined;
    if (holder === undefined) return undefined;
    redirect(node, packet, query, holder);
    return 'stop';
  }

  function forwardReply({ copy, path, route = [] }: Packet, isFromGateway: boolean): void {
    const holder = route.at(-1);
    if (!copy || remainingMs(copy) <= 0 || holder === undefined || holder === node.id) return;
    const { key } = copy;
    const toGateway =
      (isFromGateway ? undefined : node.routing.hopsTo(node.gatewayFor(key))) ?? path.length;
    const hasPath = pathTo(key) !== undefined;
    const choice = rules.choose({ copy, savedHops: toGateway - route.length, hasPath });
    if (choice === 'data') node.cache.keep(copy, path.length);
    if (choice !== 'path') return;
    paths.set(key, { holder, hops: route.length, until: node.now + remainingMs(copy) });
  }

  return {
    search(search) {
      const { query } = search;
      const holder = nearerHolder(query.key, []);
      if (holder === undefined) return askGateway(node, search);
      if (rules.fallBack !== false) search.wait(holderWaitMs(node), () => askGateway(node, search));
      askHolder(node, query, holder);
    },

    forward(packet) {
      const { message } = packet;
      switch (message.kind) {
        case 'get':
        case 'final-get':
        case 'redirected':
          return forwardRequest(packet, message.query);
        case 'reply':
          forwardReply(packet, message.fetched);
      }
      return undefined;
    },

    receive(packet) {
      const { message } = packet;
      if (packet.flood !== undefined) return 'stop';
      if (message.kind === 'final-get') node.answer(packet, message.query);
      if (message.kind === 'redirected' && !answerInPassing(node, packet, message.query)) {
        resume(node, packet, message.query);
      }
      return undefined;
    },
  };
}
