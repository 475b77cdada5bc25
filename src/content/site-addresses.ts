export const MAX_SITE_ADDRESSES = 16;
export const MAX_SITE_ADDRESS_CHARS = 256;

const nameOf = ({ host, pathname }: URL): string =>
  (host + pathname.replace(/\/?$/, '/')).slice(0, MAX_SITE_ADDRESS_CHARS);

/** A machine, as opposed to a site's name. */
const MACHINE = /^(localhost|.*\.local|[\d.]+|\[.*\])$/;

/**
 * The addresses whose visitors a terminal at `root` links with, so that staging and production stay
 * apart though they have one key. None means any: a server that does its own signalling is often
 * reached by several of its machine's addresses, and introduces only its own visitors.
 */
export function addressesOf(
  root: URL,
  signaling: readonly string[],
  named: readonly string[] = [],
): string[] | undefined {
  const own = nameOf(root);
  const names = named.map((url) => nameOf(new URL(url)));
  if (names.includes(own)) return names;
  const isOwnServer = signaling.length > 0 && signaling.every((url) => !url.includes('://'));
  return isOwnServer && MACHINE.test(root.hostname) ? undefined : [own];
}

/** A terminal that names no address, as those of the first release do, may link with any. */
export const isOneSite = (one?: readonly string[], other?: readonly string[]): boolean =>
  !one || !other || one.some((address) => other.includes(address));
