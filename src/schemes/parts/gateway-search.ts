import { isKind, type CoreMessage, type Message, type Packet } from '../../core/packet.ts';
import type { Node, Search, Verdict } from '../../core/scheme.ts';

/** The last step of a search: it fails if the gateway says no, or cannot be reached. */
export function askGateway<M extends Message>(node: Node<M>, search: Search<M>): void {
  const { query } = search;
  search.wait(node.timeoutMs, () => search.fail());
  node.send(node.gatewayFor(query.key), { kind: 'get', query });
}

/** A relay that can satisfy a request answers it, in place of its destination. */
export function intercept<M extends Message>(node: Node<M>, passing: Packet): Verdict {
  const packet = passing as Packet<CoreMessage>;
  if (!isKind(packet, 'get') || !node.cache.fresh(packet.message.query.key)) return undefined;
  node.answer(packet, packet.message.query, 'interception');
  return 'stop';
}
