import { copyOf } from '../../../core/document.ts';
import {
  wayBack,
  WANT,
  type Packet,
  type Query,
  type TerminalId,
} from '../../../core/terminal/packet.ts';
import type { Verdict } from '../../../core/terminal/scheme.ts';
import { STRIKES } from '../../../core/terminal/neighbour-scores.ts';
import type { Claims } from './claims.ts';
import type { LinkNode } from './messages.ts';
import type { Summaries } from './summaries.ts';
import { GATEWAY_SLOT } from './table.ts';

/** A larger document takes long enough to be announced, so that nobody asks for it twice. */
const ANNOUNCED_BYTES = 32 * 1024;

/** The most that must arrive before a document counts as found, and a slow link's rate for it. */
const FIRST_BLOCK_BYTES = 256 * 1024;
const SLOW_BYTES_PER_MS = 100;

/** How long a stored document may take to come from that many hops away. */
export function patienceMs(node: LinkNode, key: string, hops: number): number {
  const size = node.catalogue?.get(key)?.size ?? FIRST_BLOCK_BYTES;
  return 2 * (hops + 1) * node.hopMs + Math.min(size, FIRST_BLOCK_BYTES) / SLOW_BYTES_PER_MS;
}

/** Holds a neighbour to its word. An honest gateway's origin may hang, so a fetch is not held to it. */
export function expectFrom(
  node: LinkNode,
  neighbour: TerminalId,
  { key, want }: Query,
  hops: number,
): void {
  if (want === WANT.copyOrFetch) return;
  const strikes = hops === 1 ? STRIKES.forItself : STRIKES.forOthers;
  node.scores.expect(neighbour, key, patienceMs(node, key, hops), strikes);
}

/** The best neighbour to ask, by the tables. A copy comes before a gateway, to keep load off the origin. */
export function nextHop(
  summaries: Summaries,
  { key, want }: Query,
  limit: number,
  avoided: readonly TerminalId[],
): { neighbour: TerminalId; hops: number } | undefined {
  const wayTo = (slot: number): ReturnType<typeof nextHop> =>
    summaries.waysTo(slot, limit).find(({ neighbour }) => !avoided.includes(neighbour));
  const slot = summaries.slotOf(key);
  const way = slot === undefined ? undefined : wayTo(want === WANT.anyCopy ? slot : slot + 1);
  return way ?? (want === WANT.copyOrFetch ? wayTo(GATEWAY_SLOT) : undefined);
}

/** Answers a `get`, or passes it on by this terminal's own tables. The core sends the reply or miss. */
export function onGet(node: LinkNode, summaries: Summaries, packet: Packet, query: Query): Verdict {
  if (node.canAnswer(query)) {
    const { cache } = node;
    const entry =
      query.want === WANT.anyCopy ? cache.entries.get(query.key) : cache.fresh(query.key);
    const isSlow = !entry || entry.size > ANNOUNCED_BYTES;
    if (isSlow) node.transport.sendAlong(wayBack(packet), { kind: 'coming', query });
    return undefined;
  }
  const limit = Math.min(node.hopLimit - packet.path.length, packet.hopsLeft);
  const way = nextHop(summaries, query, limit, packet.path);
  if (!way) return undefined;
  expectFrom(node, way.neighbour, query, way.hops);
  node.transport.pass(packet, way.neighbour);
  return 'stop';
}

/**
 * Answers a neighbour that is filling its store. That is no use of the document, and is never passed
 * on. It is refused while a person is waiting here, or if sending costs money.
 */
export function onFillGet(node: LinkNode, packet: Packet, query: Query, isBusy: boolean): Verdict {
  const { transport } = node;
  const route = wayBack(packet);
  const entry = isBusy || node.isMetered ? undefined : node.cache.entries.get(query.key);
  if (entry && entry.size > ANNOUNCED_BYTES) transport.sendAlong(route, { kind: 'coming', query });
  if (!entry) transport.sendAlong(route, { kind: 'miss', query });
  else
    transport.sendAlong(route, { kind: 'reply', query, fetched: false }, copyOf(entry, node.now));
  return 'stop';
}

/** As `onGet`, but a document that is on its way here is waited for. */
export function onWait(node: LinkNode, claims: Claims, packet: Packet, query: Query): void {
  if (node.canAnswer(query) || !claims.hold(packet, query)) node.answer(packet, query);
}
