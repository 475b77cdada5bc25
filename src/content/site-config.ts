import type { PublicKey } from './keys.ts';
import { addressesOf } from './site-addresses.ts';

/** What a publisher decides. It heads the worker's file, so it arrives over HTTPS with the key. */
export interface SiteConfig {
  site: PublicKey;
  /** A name from the table of schemes. */
  scheme: string;
  /** Overrides of the scheme's defaults, such as `gamma` or `eviction`. */
  settings: Record<string, number | string | boolean>;
  /** Signalling URLs, absolute or from the site's root. */
  signaling: string[];
  /** Empty by default: peers on one network need none. */
  iceServers: { urls: string | string[]; username?: string; credential?: string }[];
  /** Addresses of seeds to dial, as `hopcache seed` prints them. */
  seeds?: string[];
  /** The URLs at which the site is one site. At any other, its visitors keep to themselves. */
  siteAddresses?: string[];
  /** The mesh's head start before the origin is asked. */
  originDelayMs: number;
  /** How long the origin may stay silent before it counts as down. */
  originTimeoutMs: number;
  /** Whether pages are shown in the host's frame while there are links, which then outlast a navigation. */
  frame: boolean | 'always';
  /** The page that a single-page app's routes get when the origin is gone. */
  fallback?: string;
  /** What a visitor's connection may spend in a day on fetches for others. */
  relayBytes?: number;
  /** The host is a plain file server: it knows no version, and may rewrite what it serves. */
  isStatic?: true;
  /** The host is a proxy for a live site. */
  isLive?: true;
  /** The site is so large that its catalogue also comes in parts. */
  hasParts?: true;
  /** The kill switch. */
  isRemoved?: true;
  /**
   * Hopcache's own files, from the site's root, for the worker to keep. It starts once it has each
   * that `isFirst`, and `ready` waits for none that `isLast`. One that `isOptional` is kept only once it is used.
   */
  precache: {
    url: string;
    revision: string | null;
    isFirst?: true;
    isLast?: true;
    isOptional?: true;
  }[];
}

/** What the page script must know before it meets the worker. It heads that script's file. */
export interface PageConfig {
  /** The site registers a worker of its own, which uses `hopcache/sw`. */
  hasOwnWorker?: true;
  isRemoved?: true;
}

/** In `Server-Timing`, which a page with no worker can read: the proxy sent the public copy. */
export const PUBLIC_TIMING = 'hopcache-public';

/** A page with `<meta name="hopcache-frame" content="off">` is never framed. */
export const FRAME_META = 'hopcache-frame';

/** Only another key, scheme, kind or list of addresses needs a new peer. Other changes leave links up. */
export const isSameMesh = (one: Omit<SiteConfig, 'precache'>, other: typeof one): boolean =>
  one.site === other.site &&
  one.scheme === other.scheme &&
  one.isLive === other.isLive &&
  String(one.siteAddresses) === String(other.siteAddresses);

type Meeting = Pick<SiteConfig, 'signaling' | 'iceServers' | 'seeds'>;

/** Where a site's peers meet, with its signalling URLs made whole, and whom they link with. */
export const networkOf = (
  { signaling, iceServers, seeds, siteAddresses }: Meeting & Pick<SiteConfig, 'siteAddresses'>,
  root: URL,
): Meeting & { addresses: string[] | undefined } => ({
  signaling: signaling.map((url) => new URL(url, root).href.replace(/^http/, 'ws')),
  iceServers,
  seeds,
  addresses: addressesOf(root, signaling, siteAddresses),
});
