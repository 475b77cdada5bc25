/** All that it takes to dial a seed. */
export interface SeedAddress {
  /** IPv4. */
  host: string;
  port: number;
  /** SHA-256 of its DTLS certificate, in base64url. */
  fingerprint: string;
}

/** Browsers send no WebRTC to the ports of system services. */
export const SEED_PORTS = [1024, 65_535] as const;
/** In a site's config, in a poster's link, or in one message. */
export const MAX_SEEDS_NAMED = 8;

/** One spelling only, so that the text can serve as a key. */
const ADDRESS = /^((?:(?:0|[1-9]\d{0,2})\.){3}(?:0|[1-9]\d{0,2})):([1-9]\d{3,4})\/([\w-]{43})$/;
/** RFC 6890: private, shared, link-local and documentation ranges, which the internet does not route. */
const LOCAL =
  /^(10|192\.168|172\.(1[6-9]|2\d|3[01])|100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7])|169\.254|192\.0\.2|198\.51\.100|203\.0\.113)\./;

/** Such as `192.168.4.2:7441/` and 43 characters. */
export const writeAddress = ({ host, port, fingerprint }: SeedAddress): string =>
  `${host}:${port}/${fingerprint}`;

/** Undefined for anything else, and for a multicast or broadcast address. */
export function readAddress(text: unknown): SeedAddress | undefined {
  const [, host, digits, fingerprint] = (typeof text === 'string' && ADDRESS.exec(text)) || [];
  if (!host || !fingerprint) return undefined;
  const [port, octets] = [Number(digits), host.split('.').map(Number)];
  const [first = 0] = octets;
  const isUnicast = first > 0 && first < 224 && octets.every((octet) => octet < 256);
  const isUsable = isUnicast && port >= SEED_PORTS[0] && port <= SEED_PORTS[1];
  return isUsable ? { host, port, fingerprint } : undefined;
}

/**
 * Only the publisher may name any other. A stranger could otherwise aim a crowd at a host on the
 * internet, or have each phone call that host from wherever its owner goes next.
 */
export const isLocalAddress = (text: unknown): text is string =>
  LOCAL.test(readAddress(text)?.host ?? '');
