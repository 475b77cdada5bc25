import type { Copy } from '../../core/document.ts';
import { asMiss, type Packet } from '../../core/terminal/packet.ts';
import { verifiedBlocks, WrongBytes } from '../../content/blocks.ts';
import type { Bytes } from '../../content/bytes.ts';
import type { DocumentRecord } from '../../content/record.ts';
import { ArrivingBody, isLarge, pushedPart, type Body } from './body.ts';
import type { IncomingPayload } from '../link/inbox.ts';
import type { Link } from '../link/link.ts';

/** For each block of a reply, unless the link is moving. It ends a drip. */
export const BLOCK_MS = 10_000;

export interface Inspector {
  record: DocumentRecord | undefined;
  /** The least that the copy's age can be, whatever the neighbour says. */
  leastAgeMs: number;
  remote(record: DocumentRecord, head: Bytes): Promise<Body | undefined>;
  /** The neighbour broke off after the first block. */
  stalled(): void;
}

async function* inTime(
  blocks: AsyncGenerator<Bytes>,
  link: Link,
  payload: IncomingPayload,
  stalled: () => void,
): AsyncGenerator<Bytes> {
  let hasBegun = false;
  const timeOut = (): void => payload.chunks.cancel();
  let callOff = link.afterStall(BLOCK_MS, timeOut);
  try {
    for await (const block of blocks) {
      hasBegun = true;
      callOff();
      callOff = link.afterStall(BLOCK_MS, timeOut);
      yield block;
    }
  } catch (error) {
    if (hasBegun) stalled();
    throw error;
  } finally {
    callOff();
  }
}

/**
 * Stands between a neighbour's copy and the terminal, which sees it only if it is the current
 * version and its first block is right.
 */
export async function inspectCopy(
  link: Link,
  packet: Packet & { copy: Copy },
  payload: IncomingPayload,
  { record, leastAgeMs, remote, stalled }: Inspector,
): Promise<Packet | undefined> {
  const { copy } = packet;
  if (record?.version !== copy.version) {
    // No fault: one of the two has yet to hear of the newer catalogue.
    payload.chunks.cancel();
  } else if (payload.size !== pushedPart(record).size) {
    link.close('bad-bytes');
  } else {
    const blocks = verifiedBlocks(record, payload.chunks, 0, pushedPart(record).end);
    const pushed = new ArrivingBody(record, inTime(blocks, link, payload, stalled), (error) => {
      // Every terminal verifies what it passes on, so the neighbour itself is to blame.
      if (error instanceof WrongBytes) link.close('bad-bytes');
    });
    const ttlMs = Math.min(copy.ttlMs, record.ttlSeconds * 1000);
    const head = record.size > 0 ? await pushed.head() : new Uint8Array();
    const body = head && (isLarge(record) ? await remote(record, head) : pushed);
    const ageMs = Math.max(copy.ageMs, leastAgeMs);
    if (body) return { ...packet, copy: { ...copy, size: record.size, ttlMs, ageMs, body } };
  }
  return asMiss(packet);
}
