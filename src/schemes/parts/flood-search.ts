import * as v from 'valibot';
import type { Packet } from '../../core/packet.ts';
import type { Node, Search } from '../../core/scheme.ts';
import { query } from '../../core/wire.ts';
import type { MessageOf } from '../define.ts';

export const floodMessages = [
  v.object({ kind: v.literal('request'), query }),
  v.object({ kind: v.literal('ack'), query }),
  v.object({ kind: v.literal('confirm'), query }),
] as const;

export type FloodMessage = MessageOf<typeof floodMessages>;

/** More than a search could try before its deadline. */
const MAX_SPARE_ACKS = 8;

/**
 * Floods a request, and confirms the first ack. Later acks are kept in case that holder fails to
 * deliver.
 */
export function floodSearch(
  node: Node<FloodMessage>,
  search: Search<FloodMessage>,
  confirm: (ack: Packet) => void,
): void {
  const acksEndAt = node.now + 2 * node.hopLimit * node.hopMs;
  const acks: Packet[] = [];
  let isConfirming = false;

  const confirmNext = (): void => {
    const ack = acks.shift();
    isConfirming = ack !== undefined;
    if (ack) {
      search.promise();
      search.wait(node.timeoutMs / 2, confirmNext);
      confirm(ack);
    } else if (node.now < acksEndAt) {
      search.wait(acksEndAt - node.now, () => search.fail());
    } else {
      search.fail();
    }
  };

  search.listen((packet) => {
    if (packet.message.kind !== 'ack' || acks.length >= MAX_SPARE_ACKS) return;
    acks.push(packet);
    if (!isConfirming) confirmNext();
  });
  node.flood({ kind: 'request', query: search.query });
  confirmNext();
}
