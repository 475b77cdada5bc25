/** Where a browser listens for UDP. `host` is an IP address, or the mDNS name that hides one. */
export interface Address {
  host: string;
  port: number;
}

const IPV4 = /^(\d{1,3}\.){3}\d{1,3}$/;
const IPV6 = /^[\da-f]*(:[\da-f]*){2,7}$/i;
const MDNS = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.local$/i;

export const FAMILIES = ['ipv4', 'ipv6', 'mdns'] as const;
export type Family = (typeof FAMILIES)[number];
export const HOST_BYTES: Record<Family, number> = { ipv4: 4, ipv6: 16, mdns: 16 };

export function familyOf(host: string): Family | undefined {
  if (IPV4.test(host)) return 'ipv4';
  if (IPV6.test(host)) return 'ipv6';
  return MDNS.test(host) ? 'mdns' : undefined;
}

export const fromHex = (hex: string): number[] =>
  (hex.match(/[\da-f]{2}/gi) ?? []).map((pair) => parseInt(pair, 16));

export const toHex = (bytes: Iterable<number>, separator = ''): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(separator);

export function packHost(family: Family, host: string): number[] {
  if (family === 'ipv4') return host.split('.').map(Number);
  if (family === 'mdns') return fromHex(host.slice(0, 36));
  const [head = [], tail = []] = host.split('::').map((part) => part.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill(''), ...tail];
  return fromHex(groups.map((group) => group.padStart(4, '0')).join(''));
}

export function unpackHost(family: Family, bytes: Uint8Array): string {
  if (family === 'ipv4') return bytes.join('.');
  const hex = toHex(bytes);
  if (family === 'ipv6') return hex.replace(/.{4}(?!$)/g, '$&:');
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})(.{12})/, '$1-$2-$3-$4-$5.local');
}

/** RFC 1918: what Wi-Fi routers and hotspots hand out. */
const PRIVATE_IPV4 = /^(10|192\.168|172\.(1[6-9]|2\d|3[01]))\./;

/**
 * A code has room for only a few addresses, so the likeliest go first: those of a LAN, then the
 * shorter. Within a rank the browser's own order holds, which prefers Wi-Fi to mobile data.
 */
export function likeliestFirst(addresses: readonly Address[]): Address[] {
  const ranks = ['ipv4', 'mdns', 'ipv6'];
  const rank = ({ host }: Address): number =>
    PRIVATE_IPV4.test(host) ? -1 : ranks.indexOf(familyOf(host) ?? 'ipv6');
  return [...addresses].sort((one, other) => rank(one) - rank(other));
}
