import type { Found } from './boundary.ts';
import { isKind, sourceOf, type CoreMessage, type Packet, type TerminalId } from './packet.ts';
import type { TerminalNode } from './terminal-node.ts';

/** The fixed pipeline that every packet from a neighbour goes through. */
export function receive(node: TerminalNode, arrived: Packet): void {
  const { transport, routing, behaviour } = node;
  let packet = arrived as Packet<CoreMessage>;
  if (packet.flood !== undefined) {
    if (!transport.isNew(packet, packet.flood) || !isWithinReach(node, packet)) return;
    if (isKind(packet, 'route-request')) routing.onRequest(packet);
    else if (behaviour.receive?.(packet) !== 'stop') transport.spread(packet);
    return;
  }

  packet = transport.withoutLoop(packet) as Packet<CoreMessage>;
  if (packet.path.length > node.hopLimit) return;
  if (packet.path.length > 0) {
    transport.learnFrom(packet);
    if (isKind(packet, 'route-reply')) routing.onReply(packet);
  }
  if (packet.message.kind === 'route-error') transport.routes.forget(packet.message.target);

  const { to, route = [] } = packet;
  if (to === undefined ? route.length === 0 : transport.isHere(to)) deliver(node, packet);
  else if (behaviour.relay?.(packet) === 'stop') return;
  else if (to === undefined) transport.follow(packet, route);
  else routing.forward(packet, to);
}

/** A packet that this terminal sent did not reach the neighbour. */
export function undelivered(node: TerminalNode, neighbour: TerminalId, sent: Packet): void {
  node.transport.routes.forgetVia(neighbour);
  const packet = { ...sent, path: sent.path.slice(0, -1) };
  if (packet.to !== undefined) node.routing.forward(packet, packet.to);
  else if (!packet.copy)
    node.routing.giveUp({ ...packet, route: [neighbour, ...(sent.route ?? [])] });
}

const isWithinReach = (node: TerminalNode, packet: Packet): boolean =>
  packet.path.length <= node.hopLimit && !packet.path.includes(node.id);

function deliver(node: TerminalNode, packet: Packet<CoreMessage>): void {
  if (node.behaviour.receive?.(packet) === 'stop') return;
  const { message, copy } = packet;
  switch (message.kind) {
    case 'get':
      return node.answer(packet, message.query);
    case 'reply':
      if (!copy || packet.path.length === 0) return;
      return accept(node, {
        copy,
        source: message.fetched ? 'gateway' : 'peer',
        from: sourceOf(packet),
        hops: packet.path.length,
        via: message.via,
      });
    case 'miss':
    case 'route-error':
      return message.query && node.searches.of(message.query)?.moveOn();
    case 'route-request':
    case 'route-reply':
      return;
    default: {
      const { query } = (packet as Packet).message;
      if (query && packet.path.length > 0) node.searches.of(query)?.listener?.(packet);
    }
  }
}

/** A copy that no search is waiting for is dropped, so that nobody can fill a stranger's cache. */
function accept(node: TerminalNode, found: Found): void {
  const searches = node.searches.satisfiedBy(found);
  if (searches.length === 0) return;
  node.admit(found);
  for (const search of searches) search.end(found);
}
