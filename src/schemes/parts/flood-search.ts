import * as v from 'valibot';
import { sourceOf, wayBack, type Packet, type Query } from '../../core/terminal/packet.ts';
import type { Node, Search } from '../../core/terminal/scheme.ts';
import { query } from '../../core/terminal/wire.ts';
import type { MessageOf } from '../define.ts';

export const floodMessages = [
  v.object({ kind: v.literal('request'), query }),
  v.object({ kind: v.literal('ack'), query }),
  v.object({ kind: v.literal('confirm'), query }),
] as const;

export type FloodMessage = MessageOf<typeof floodMessages>;

/** More than a search could try before its deadline. */
const MAX_UNTRIED_ACKS = 8;

export interface FloodOptions {
  /** By default, the hop limit. */
  hops?: number;
  /** How long acks may take. By default, a round trip to the hop limit. */
  waitMs?: number;
  /** What follows if no holder delivers. By default the search fails. */
  otherwise?: () => void;
}

/** The settings of every scheme that floods. */
export interface FloodSettings {
  pathAcks: boolean;
  spares: boolean;
}

/** To a packet's source: back along its path, or else by the route table. */
function sendBack(
  node: Node<FloodMessage>,
  packet: Packet,
  message: FloodMessage,
  byPath: boolean,
): void {
  if (byPath) node.transport.sendAlong(wayBack(packet), message);
  else node.routing.send(sourceOf(packet), message);
}

/** Tells the source of a request that its document can be had here. */
export function acknowledge(
  node: Node<FloodMessage>,
  request: Packet,
  query: Query,
  { pathAcks }: FloodSettings,
): 'stop' {
  sendBack(node, request, { kind: 'ack', query }, pathAcks);
  return 'stop';
}

/**
 * Floods a request, and confirms the first ack. The papers discard later acks; with `spares` they
 * are kept, in case that holder fails to deliver.
 */
export function floodSearch(
  node: Node<FloodMessage>,
  search: Search,
  { pathAcks, spares }: FloodSettings,
  { hops, waitMs = 2 * node.hopLimit * node.hopMs, otherwise }: FloodOptions = {},
): void {
  const acks: Packet[] = [];
  let areAcksDue = true;
  let isConfirming = false;
  /** Holders that were confirmed and have not refused. A silent one may be sending a large file. */
  let owing = 0;

  const giveUp = (): void => {
    search.listen(() => undefined);
    if (otherwise && !search.done) otherwise();
    else search.fail();
  };

  const confirmNext = (isRefused = false): void => {
    if (isRefused && owing > 0) owing--;
    const ack = acks.shift();
    isConfirming = ack !== undefined;
    if (ack) {
      owing++;
      search.promise();
      search.wait(node.timeoutMs / 2, confirmNext);
      if (!spares) search.listen(() => undefined);
      sendBack(node, ack, { kind: 'confirm', query: search.query }, pathAcks);
    } else if (areAcksDue || owing > 0) {
      search.wait(Infinity, confirmNext);
    } else {
      giveUp();
    }
  };

  search.listen((packet) => {
    if (packet.message.kind !== 'ack' || acks.length >= MAX_UNTRIED_ACKS) return;
    acks.push(packet);
    if (!isConfirming) confirmNext();
  });
  node.after(waitMs, () => {
    areAcksDue = false;
    if (owing === 0) giveUp();
  });
  node.transport.flood({ kind: 'request', query: search.query }, hops);
  confirmNext();
}
