import type { Message, Packet } from '../../../core/terminal/packet.ts';
import { wordsOf, type AodvMessage } from '../aodv/messages.ts';
import type { SimSettings } from '../settings.ts';
import { isRouting } from './medium.ts';

/** `pathAcks` is the scheme's, if it has that setting. */
type SizeSettings = SimSettings & { pathAcks?: boolean };

/** A document's key, a terminal's id, a gateway's address, or a word such as a message's kind. */
const TOKEN = /^(?:\/\d{1,7}|[ns@]\d{0,7}|[a-z][a-z-]{0,23})$/;
const FIELD_NAME = /^[a-z]{1,24}$/i;
const ASCII = /^\p{ASCII}*$/u;

function utf8Bytes(text: string): number {
  let bytes = text.length;
  if (ASCII.test(text)) return bytes;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 0x80) bytes += code < 0x800 ? 1 : 2;
  }
  return bytes;
}

/** The same few strings come again and again, and a set is quicker than a pattern. */
function matcher(pattern: RegExp): (text: string) => boolean {
  const known = new Set<string>();
  return (text) => known.has(text) || (pattern.test(text) && !!known.add(text));
}

/** Each value is one field, unless it holds more than a field could. */
function messageSizer(fieldBytes: number): (data: unknown, name?: string) => number {
  const [isToken, isFieldName] = [matcher(TOKEN), matcher(FIELD_NAME)];
  const bytesOf = (data: unknown, name = ''): number => {
    if (typeof data === 'string') return isToken(data) ? fieldBytes : fieldBytes + utf8Bytes(data);
    if (typeof data === 'number') {
      // A duration or a fraction can be rounded to fit, and a wide whole number cannot.
      const isWide = Math.abs(data) >= 2 ** 32 && Number.isInteger(data) && !name.endsWith('Ms');
      return isWide ? 2 * fieldBytes : fieldBytes;
    }
    if (typeof data !== 'object' || data === null) return data === undefined ? 0 : fieldBytes;
    if (ArrayBuffer.isView(data)) return fieldBytes + data.byteLength;
    let bytes = 0;
    if (Array.isArray(data)) {
      for (const item of data) bytes += bytesOf(item, name);
    } else {
      for (const field in data) {
        bytes += bytesOf((data as Record<string, unknown>)[field], field);
        if (!isFieldName(field)) bytes += bytesOf(field);
      }
    }
    return bytes;
  };
  return bytesOf;
}

/**
 * Counts a packet as a compact binary protocol would send it: a header, the values in its message,
 * a field for each id in its path and route, and the document if it carries one. Over AODV, a packet
 * has a path only if something follows it.
 */
export function packetSizer(settings: SizeSettings): (packet: Packet) => number {
  const { headerBytes, fieldBytes } = settings;
  const isAodv = settings.routing === 'aodv';
  const bytesOf = messageSizer(fieldBytes);
  // A flood sends one message many times running.
  let latest: Message | undefined;
  let messageBytes = 0;
  return (packet) => {
    const { message, path, route, flood, to, copy } = packet;
    if (isAodv && isRouting(packet)) return headerBytes + 4 * wordsOf(message as AodvMessage);
    if (message !== latest) messageBytes = bytesOf((latest = message));
    const hasWay = !isAodv || (flood === undefined ? to === undefined : settings.pathAcks);
    const ids = hasWay ? path.length + (route?.length ?? 0) : 0;
    return headerBytes + messageBytes + fieldBytes * ids + (copy?.size ?? 0);
  };
}
