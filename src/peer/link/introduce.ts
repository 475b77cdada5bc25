import * as v from 'valibot';
import { utf8 } from '../../content/bytes.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import { terminalId } from '../signaling/protocol.ts';
import type { Channel } from './channel.ts';

/**
 * For a channel that opens with no signalling, so that neither end knows who is there: each sends
 * its id as the first segment. `named` must hand the channel to a link or close it before it returns.
 * `closed` runs only if the channel closes first, or its far end sends anything else.
 */
export function introduce(
  channel: Channel,
  ownId: TerminalId,
  events: { named(id: TerminalId): void; closed(): void },
): void {
  let hasSpoken = false;
  const speak = (): void => {
    if (!hasSpoken) channel.send(utf8(ownId));
    hasSpoken = true;
  };
  channel.listen({
    open: speak,
    drain() {},
    close: events.closed,
    segment(segment) {
      const id = new TextDecoder().decode(segment.subarray(0, 64));
      if (!v.is(terminalId, id)) return channel.close();
      speak();
      events.named(id);
    },
  });
}
