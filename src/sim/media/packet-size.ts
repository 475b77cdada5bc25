import type { Message, Packet } from '../../core/packet.ts';
import type { SimSettings } from '../settings.ts';

function valuesIn(data: unknown): number {
  if (typeof data !== 'object' || data === null) return data === undefined ? 0 : 1;
  let count = 0;
  if (Array.isArray(data)) for (const item of data) count += valuesIn(item);
  else for (const name in data) count += valuesIn((data as Record<string, unknown>)[name]);
  return count;
}

/**
 * Counts a packet as a compact binary protocol would send it: a header, a field for each value in
 * its message and each id in its path and route, and the document if it carries one.
 */
export function packetSizer({ headerBytes, fieldBytes }: SimSettings): (packet: Packet) => number {
  // A flood sends one message many times running.
  let latest: Message | undefined;
  let values = 0;
  return ({ message, path, route, copy }) => {
    if (message !== latest) values = valuesIn((latest = message));
    const fields = values + path.length + (route?.length ?? 0);
    return headerBytes + fieldBytes * fields + (copy?.size ?? 0);
  };
}
