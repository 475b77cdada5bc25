import type { Copy } from '../core/document.ts';
import type { Packet } from '../core/packet.ts';
import { verifiedBlocks, WrongBytes } from '../trust/blocks.ts';
import type { Bytes } from '../trust/bytes.ts';
import type { DocumentRecord } from '../trust/record.ts';
import { ArrivingBody, isLarge, pushedPart, type Body } from './body.ts';
import type { IncomingPayload } from './inbox.ts';
import type { Link } from './link.ts';

/**
 * Stands between a neighbour's copy and the terminal, which sees it only if it is the current
 * version and its first block is right. A reply that fails becomes a `miss`, so that whoever asked
 * turns to the next holder at once.
 */
export async function inspectCopy(
  link: Link,
  packet: Packet & { copy: Copy },
  payload: IncomingPayload,
  record: DocumentRecord | undefined,
  remote: (record: DocumentRecord, head: Bytes) => Promise<Body | undefined>,
): Promise<Packet | undefined> {
  const { copy, message } = packet;
  if (record?.version !== copy.version) {
    // No fault: one of the two has yet to hear of the newer catalogue.
    payload.chunks.cancel();
  } else if (payload.size !== pushedPart(record).size) {
    link.close('bad-bytes');
  } else {
    const blocks = verifiedBlocks(record, payload.chunks, 0, pushedPart(record).end);
    const pushed = new ArrivingBody(record, blocks, (error) => {
      // Every terminal verifies what it passes on, so the neighbour itself is to blame.
      if (error instanceof WrongBytes) link.close('bad-bytes');
    });
    const ttlMs = Math.min(copy.ttlMs, record.ttlSeconds * 1000);
    const head = record.size > 0 ? await pushed.head() : new Uint8Array();
    const body = head && (isLarge(record) ? await remote(record, head) : pushed);
    if (body) return { ...packet, copy: { ...copy, size: record.size, ttlMs, body } };
  }
  if (message.kind !== 'reply') return undefined;
  return { ...packet, message: { kind: 'miss', query: message.query }, copy: undefined };
}
