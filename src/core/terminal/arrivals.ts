import type { Found } from './boundary.ts';
import {
  senderOf,
  sourceOf,
  WANT,
  type CoreMessage,
  type Packet,
  type TerminalId,
} from './packet.ts';
import type { TerminalNode } from './terminal-node.ts';

type Reply = Extract<CoreMessage, { kind: 'reply' }>;

/** The fixed pipeline that every packet from a neighbour goes through. */
export function receive(node: TerminalNode, arrived: Packet): void {
  const { transport, routing, behaviour } = node;
  let packet = arrived as Packet<CoreMessage>;
  if (transport.hasLinks && !isTaken(node, packet)) return;
  if (packet.flood !== undefined) {
    if (!isWithinReach(node, packet) || !transport.isNew(packet, packet.flood)) return;
    if (routing.hear(packet) !== 'stop' && behaviour.receive?.(packet) !== 'stop')
      transport.spread(packet);
    return;
  }

  packet = transport.withoutLoop(packet) as Packet<CoreMessage>;
  if (packet.path.length > node.hopLimit || routing.hear(packet) === 'stop') return;

  const { to, route = [] } = packet;
  if (to === undefined ? route.length === 0 : transport.isHere(to)) deliver(node, packet);
  else if (behaviour.forward?.(packet) === 'stop') return;
  else if (to === undefined) transport.follow(packet, route);
  else routing.forwardFrom(packet, to, senderOf(arrived));
}

/** A packet that this terminal sent did not reach the neighbour. */
export function undelivered(node: TerminalNode, neighbour: TerminalId, sent: Packet): void {
  const { routing, searches } = node;
  routing.lostNeighbour(neighbour);
  if (sent.flood !== undefined) return;
  const packet = { ...sent, path: sent.path.slice(0, -1) };
  if (node.behaviour.undelivered?.(packet, neighbour) === 'stop') return;
  const { to, route = [], message } = packet;
  if (to !== undefined) {
    routing.resend(packet, to, neighbour);
  } else if (packet.path.length === 0) {
    if (message.query) searches.of(message.query)?.cutOff(neighbour);
  } else if (!packet.copy) {
    routing.giveUp({ ...packet, route: [neighbour, ...route] });
  }
}

function isTaken({ scores, behaviour }: TerminalNode, packet: Packet): boolean {
  const { copy, flood, to, message } = packet;
  if (behaviour.needsNoRoutes && (to !== undefined || message.kind === 'route-request'))
    return false;
  if (copy) scores.delivered(senderOf(packet), copy.key);
  return scores.admits(senderOf(packet), flood === undefined ? 'other' : 'flood');
}

const isWithinReach = (node: TerminalNode, packet: Packet): boolean =>
  packet.path.length <= node.hopLimit && !packet.path.includes(node.id);

function deliver(node: TerminalNode, packet: Packet<CoreMessage>): void {
  if (node.behaviour.receive?.(packet) === 'stop') return;
  const { message } = packet;
  switch (message.kind) {
    case 'get':
      return node.answer(packet, message.query);
    case 'reply':
      return accept(node, packet, message);
    case 'miss':
    case 'route-error':
      return message.query && node.searches.of(message.query)?.refused();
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
function accept(node: TerminalNode, packet: Packet, { query, fetched, via }: Reply): void {
  const { copy, path } = packet;
  const asker = node.searches.of(query);
  if (copy?.key !== query.key || path.length === 0) return asker?.refused();
  const searches = node.searches.satisfiedBy(copy);
  // What a gateway has just fetched for this search is the origin's answer, even with a TTL of zero.
  if (asker && fetched && query.want === WANT.copyOrFetch) searches.push(asker);
  const source = fetched ? 'gateway' : 'peer';
  const found: Found = { copy, source, from: sourceOf(packet), hops: path.length, via };
  if (searches.length > 0) node.admit(found);
  for (const search of searches) search.end(found);
  if (asker && !asker.done) asker.refused();
}
