import { WANT } from '../../core/terminal/packet.ts';
import type { Node, Search } from '../../core/terminal/scheme.ts';

/** The search of a terminal that borrows from no cache: only a gateway's fetch will do. */
export function gatewayOnly(node: Node, search: Search): void {
  const { query } = search;
  if (query.want === WANT.copyOrFetch)
    node.routing.send(node.gatewayFor(query.key), { kind: 'get', query });
  else search.fail();
}
