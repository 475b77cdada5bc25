import type { IncomingMessage } from 'node:http';
import { isIPv4, isIPv6 } from 'node:net';

/**
 * Where a request comes from. Behind a proxy that is the first of `X-Forwarded-For`. Anyone can
 * write that header, which is safe here: it only orders introductions, as a zone does.
 */
export function addressOf({ headersDistinct, socket }: IncomingMessage): string | undefined {
  const forwarded = headersDistinct['x-forwarded-for']?.[0]?.split(',')[0]?.trim() ?? '';
  // Some proxies add the port.
  const address = forwarded.replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, '$1$3');
  return isIPv4(address) || isIPv6(address) ? address : socket.remoteAddress;
}

/** An address's eight groups, each in its shortest form. */
function groupsOf(ipv6: string): string[] {
  const canonical = new URL(`http://[${ipv6.replace(/%.*/, '')}]`).hostname.slice(1, -1);
  const [head = [], tail = []] = canonical.split('::').map((part) => part.match(/\w+/g) ?? []);
  return [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
}

/** Every phone has an IPv6 address of its own, so its /64 is what a public IPv4 address is. */
function networksOf(address = ''): string[] {
  const ipv4 = address.replace(/^::ffff:/i, '');
  if (isIPv4(ipv4)) return [ipv4, ipv4.replace(/\d+$/, '0/24')];
  if (!isIPv6(address)) return [];
  const groups = groupsOf(address);
  return [4, 3].map((count) => `${groups.slice(0, count).join(':')}::/${16 * count}`);
}

/** Names of the groups that a terminal is in. Two that share one are likely near. */
export interface Nearness {
  /** All of them, the closest first. */
  circles: readonly string[];
  /** Its subnet alone, or nothing if its address is not known. */
  network: readonly string[];
}

export function nearnessOf(address: string | undefined, zone: string | undefined): Nearness {
  const networks = networksOf(address);
  const network = networks.slice(-1);
  if (!zone) return { circles: networks, network };
  const name = `zone ${zone.toLowerCase()}`;
  // The same zone on another network comes last: with no TURN server it is seldom in reach.
  return { circles: [...networks.map((each) => `${each} ${name}`), ...networks, name], network };
}
