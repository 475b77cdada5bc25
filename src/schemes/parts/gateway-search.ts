import type { Message } from '../../core/terminal/packet.ts';
import type { Node, Search } from '../../core/terminal/scheme.ts';

/** The last step of a search: it fails if the gateway says no, or cannot be reached. */
export function askGateway<M extends Message>(node: Node<M>, search: Search<M>): void {
  const { query } = search;
  search.wait(node.timeoutMs, () => search.fail());
  node.routing.send(node.gatewayFor(query.key), { kind: 'get', query });
}
