import { DEFAULT_SCHEME, schemeOf } from '../../schemes/default-scheme.ts';
import { FETCH_DEFAULTS } from '../../core/fetch/defaults.ts';
import type { SiteConfig } from '../../content/site-config.ts';
import type { PublicKey } from '../../content/keys.ts';
import { matches } from '../../content/path-patterns.ts';
import { documentPath, OWN_PATHS } from '../../content/paths.ts';
import type { Topic } from '../../content/staff/delegation.ts';
import type { RecordFacts } from '../../content/record.ts';

export const YEAR_SECONDS = 365 * 24 * 3600;
/** Browsers stop a worker whose request has taken five minutes. */
const LONGEST_WAIT_MS = 300_000;

/** The least and the most that each whole-number option may be. */
export const SITE_RANGES = {
  ttlSeconds: [0, YEAR_SECONDS],
  originDelayMs: [0, LONGEST_WAIT_MS],
  originTimeoutMs: [1, LONGEST_WAIT_MS],
  crawlLimit: [1, 100_000],
} as const;

export const SITE_OPTION_DEFAULTS = {
  scheme: DEFAULT_SCHEME,
  ttlSeconds: 300,
  crawlLimit: 5000,
  ...FETCH_DEFAULTS,
} as const;

/** In a list of signalling URLs: the site's own server. */
export const OWN_SIGNALING = 'self';

/** A staff phone, as the config has it. */
export interface StaffEntry {
  /** As the phone shows it. */
  key: string;
  name: string;
  /** A date and time with its offset, such as `2030-06-21T18:00Z`. */
  until: string;
  /** All of them by default. */
  topics?: Topic[];
  /** A number revokes only the delegations up to it, for a phone that was added again. */
  revoked?: boolean | number;
}

/** What a publisher decides about a site. The config file has the same keys. */
export interface SiteOptions {
  scheme?: string;
  settings?: SiteConfig['settings'];
  ttlSeconds?: number;
  /** Seconds, by path. Each path may end in `*`, and the longest that matches wins. */
  ttlByPath?: Record<string, number>;
  /** Forbids expired copies, even when nothing else can be had. */
  mustRevalidate?: boolean;
  /** Paths that every phone should hold, under `adaptive`. Each may end in `*`. */
  essential?: string[];
  /** Paths that are served, but neither signed nor shared. Each may end in `*`. */
  exclude?: string[];
  /** Paths to share though they look private, as `backup.sql` or `/talk?id=1` does. Each may end in `*`. */
  share?: string[];
  /** URLs on other hosts to sign and share. One that ends in `*` covers those that the site uses. */
  thirdParty?: string[];
  /** In bytes: a phone's store, its prefetch an hour, its relaying a day, and the proxy's memory and disk. */
  budgets?: {
    storeBytes?: number;
    prefetchBytes?: number;
    relayBytes?: number;
    proxyBytes?: number;
    snapshotBytes?: number;
  };
  /** Signalling servers, in the order to try them. `self` is the site's own. */
  signaling?: string[];
  iceServers?: SiteConfig['iceServers'];
  /** Addresses of seeds for phones to dial, as `hopcache seed` prints them. */
  seeds?: string[];
  /** The URLs at which the site is one site, such as with and without `www`. */
  siteAddresses?: string[];
  originDelayMs?: number;
  originTimeoutMs?: number;
  /** False serves every page with no host, as suits a single-page app. */
  frame?: boolean | 'always';
  /** The page for a single-page app's routes, such as `/`. */
  fallback?: string;
  /** The page to show for one that cannot be had, such as `/offline.html`. */
  offlinePage?: string;
  /** The name of the site's own worker, which uses `hopcache/sw`. */
  worker?: string;
  /** Cookies that do not make a visitor to a live site a signed-in one. Each may end in `*`. */
  ignoreCookies?: string[];
  /** A live site's paths that anyone may see. The proxy fetches and signs them by itself. */
  public?: string[];
  /** `public`, and what must be left out of it, for a well-known kind of live site. */
  preset?: 'wordpress' | 'django' | 'pretalx';
  /** With `public`: the only cookies that make a visitor a signed-in one. Each may end in `*`. */
  sessionCookies?: string[];
  /** With `public`: query parameters that choose no document. Each may end in `*`. */
  ignoreParams?: string[];
  /** With `public`: those that the site chooses among by `Accept-Language`, its default first. */
  languages?: string[];
  /** With `public`: the most pages and files to keep. */
  crawlLimit?: number;
  /** The `Host` to send a live site, if it knows itself by another name than its address. */
  originHost?: string;
  /** Phones that may publish bulletins, besides those kept beside the key. */
  staff?: StaffEntry[];
  /** The kill switch: every visitor's browser drops the worker and its data. */
  remove?: boolean;
}

/** Sorted, so that the order of flags does not make another worker. */
export function settingsOf(options: SiteOptions): SiteConfig['settings'] {
  const { storeBytes, prefetchBytes } = options.budgets ?? {};
  const prefetch = schemeOf(options) === DEFAULT_SCHEME && { prefetchBytes };
  const given = Object.entries({ storeBytes, ...prefetch, ...options.settings });
  return Object.fromEntries(
    given.filter(([, value]) => value !== undefined).sort(([a], [b]) => (a < b ? -1 : 1)),
  ) as SiteConfig['settings'];
}

/** A server is usually named by its host alone. */
function signalingUrl(given: string): string {
  if (given === OWN_SIGNALING) return OWN_PATHS.signaling;
  const url = new URL(given);
  if (url.pathname === '/') url.pathname += OWN_PATHS.signaling;
  return url.href;
}

export function siteConfig(site: PublicKey, options: SiteOptions): Omit<SiteConfig, 'precache'> {
  const { signaling = [OWN_SIGNALING], iceServers = [], fallback, remove } = options;
  return {
    site,
    scheme: schemeOf(options),
    settings: settingsOf(options),
    signaling: signaling.map(signalingUrl),
    iceServers,
    seeds: options.seeds,
    siteAddresses: options.siteAddresses,
    originDelayMs: options.originDelayMs ?? FETCH_DEFAULTS.originDelayMs,
    originTimeoutMs: options.originTimeoutMs ?? FETCH_DEFAULTS.originTimeoutMs,
    frame: options.frame ?? true,
    fallback,
    relayBytes: options.budgets?.relayBytes,
    isRemoved: remove || undefined,
  };
}

/** The TTL that `ttlByPath` gives a document, if it gives one. */
export function ttlOfPath({ ttlByPath = {} }: SiteOptions, path: string): number | undefined {
  const rank = (pattern: string): number => (pattern.endsWith('*') ? pattern.length : Infinity);
  return Object.entries(ttlByPath)
    .filter(([pattern]) => matches(documentPath(pattern), path))
    .sort(([a], [b]) => rank(b) - rank(a))[0]?.[1];
}

export type Freshness = Pick<RecordFacts, 'ttlSeconds' | 'mustRevalidate'>;

export function freshnessOf(options: SiteOptions, path: string): Freshness {
  const ttlSeconds =
    ttlOfPath(options, path) ?? options.ttlSeconds ?? SITE_OPTION_DEFAULTS.ttlSeconds;
  return options.mustRevalidate ? { ttlSeconds, mustRevalidate: true } : { ttlSeconds };
}
