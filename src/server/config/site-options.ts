import * as v from 'valibot';
import { DEFAULT_SCHEME, schemeOf } from '../../schemes/default-scheme.ts';
import { FETCH_DEFAULTS } from '../../core/fetch/defaults.ts';
import { MAX_SITE_ADDRESS_CHARS, MAX_SITE_ADDRESSES } from '../../content/site-addresses.ts';
import type { SiteConfig } from '../../content/site-config.ts';
import { MAX_SEEDS_NAMED, readAddress } from '../../peer/dial/address.ts';
import { SettingError } from '../../schemes/settings.ts';
import { configureScheme } from '../../schemes/table.ts';
import type { PublicKey } from '../../content/keys.ts';
import { isPattern, matches } from '../../content/path-patterns.ts';
import { documentPath, OWN_PATHS } from '../../content/paths.ts';
import type { RecordFacts } from '../../content/record.ts';

export const YEAR_SECONDS = 365 * 24 * 3600;
/** Browsers stop a worker whose request has taken five minutes. */
const LONGEST_WAIT_MS = 300_000;

/** The least and the most that each whole-number option may be. */
export const SITE_RANGES = {
  ttlSeconds: [0, YEAR_SECONDS],
  originDelayMs: [0, LONGEST_WAIT_MS],
  originTimeoutMs: [1, LONGEST_WAIT_MS],
} as const;

export const SITE_OPTION_DEFAULTS = {
  scheme: DEFAULT_SCHEME,
  ttlSeconds: 300,
  ...FETCH_DEFAULTS,
} as const;

/** In a list of signalling URLs: the site's own server. */
export const OWN_SIGNALING = 'self';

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
  /** In bytes: a phone's store, its prefetch an hour, its relaying a day, and the proxy's memory. */
  budgets?: {
    storeBytes?: number;
    prefetchBytes?: number;
    relayBytes?: number;
    proxyBytes?: number;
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
  /** The name of the site's own worker, which uses `hopcache/sw`. */
  worker?: string;
  /** Cookies that do not make a visitor to a live site a signed-in one. Each may end in `*`. */
  ignoreCookies?: string[];
  /** The kill switch: every visitor's browser drops the worker and its data. */
  remove?: boolean;
}

function whole([least, most]: readonly [number, number]): v.GenericSchema<number> {
  const isInRange = (value: unknown): boolean =>
    Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
  return v.custom(isInRange, `a whole number from ${least} to ${most}`);
}

const text = (rule: (text: string) => boolean, what: string): v.GenericSchema<string> =>
  v.custom((value) => typeof value === 'string' && rule(value), what);

const isUrlOf = (protocols: RegExp) => (url: string) =>
  URL.canParse(url) && protocols.test(url) && !new URL(url).username;

const list = <Item>(item: v.GenericSchema<Item>): v.GenericSchema<Item[]> =>
  v.array(item, 'a list');
const notList = v.custom<Record<string, unknown>>((value) => !Array.isArray(value), 'an object');

const flag = v.boolean('true or false');
const bytes = whole([0, Number.MAX_SAFE_INTEGER]);
const pattern = text(isPattern, 'a path that starts with "/", and may end in "*"');
const iceUrl = text(
  (url) => /^(stun|turn)s?:([\w.-]+|\[[\da-f:.]+\])(:\d+)?(\?transport=(udp|tcp))?$/i.test(url),
  'like stun:host:3478 or turn:host:3478',
);
const budgets = { storeBytes: bytes, prefetchBytes: bytes, relayBytes: bytes, proxyBytes: bytes };

const iceServer = v.pipe(
  v.strictObject(
    {
      urls: v.lazy((urls) => (Array.isArray(urls) ? list(iceUrl) : iceUrl)),
      username: v.optional(v.string('text')),
      credential: v.optional(v.string('text')),
    },
    'an object with "urls"',
  ),
  // A browser refuses to make any connection with such a server in its list.
  v.check(
    ({ urls, username, credential }) =>
      Boolean(username && credential) || ![urls].flat().some((url) => /^turn/i.test(url)),
    'a TURN server with a username and a credential',
  ),
);

const RULES = {
  scheme: v.string('the name of a scheme'),
  settings: v.pipe(notList, v.record(v.string(), v.unknown(), 'an object')),
  ttlSeconds: whole(SITE_RANGES.ttlSeconds),
  ttlByPath: v.pipe(notList, v.record(pattern, whole(SITE_RANGES.ttlSeconds), 'an object')),
  mustRevalidate: flag,
  essential: list(pattern),
  exclude: list(pattern),
  share: list(pattern),
  thirdParty: list(
    text(
      (url) => isUrlOf(/^https?:\/\/[^/*]+\/[^*]*\*?$/i)(url),
      'an http or https URL with a path, which may end in "*"',
    ),
  ),
  budgets: v.pipe(notList, v.partial(v.strictObject(budgets, 'an object'))),
  signaling: list(
    text(
      (url) => url === OWN_SIGNALING || isUrlOf(/^(ws|http)s?:\/\//i)(url),
      `a ws or wss URL, or "${OWN_SIGNALING}"`,
    ),
  ),
  iceServers: list(iceServer),
  seeds: v.pipe(
    list(
      text((address) => Boolean(readAddress(address)), 'an address that "hopcache seed" prints'),
    ),
    v.maxLength(MAX_SEEDS_NAMED, `a list of at most ${MAX_SEEDS_NAMED}`),
  ),
  siteAddresses: v.pipe(
    list(
      text(
        (url) => isUrlOf(/^https?:\/\/[^?#*]+$/i)(url) && url.length <= MAX_SITE_ADDRESS_CHARS,
        `the http or https URL of the site's root, in at most ${MAX_SITE_ADDRESS_CHARS} characters`,
      ),
    ),
    v.maxLength(MAX_SITE_ADDRESSES, `a list of at most ${MAX_SITE_ADDRESSES}`),
  ),
  originDelayMs: whole(SITE_RANGES.originDelayMs),
  originTimeoutMs: whole(SITE_RANGES.originTimeoutMs),
  frame: v.union([v.boolean(), v.literal('always')], 'true, false or "always"'),
  fallback: text((path) => /^\/[^*]*$/.test(path), 'the path of a page, such as "/"'),
  worker: text((name) => /^[\w-][\w.-]*\.m?js$/.test(name), 'a file at the root, such as "sw.js"'),
  ignoreCookies: list(text((name) => /^[^\s;=*]+\*?$/.test(name), 'a name, which may end in "*"')),
  remove: flag,
} satisfies Record<keyof SiteOptions, v.GenericSchema>;

export const SITE_OPTION_NAMES = Object.keys(RULES);

function explain({ path, input, message, expected }: v.BaseIssue<unknown>): string {
  const name = (path ?? [])
    .map(({ key }) =>
      /^[a-z]\w*$/i.test(String(key)) ? `.${String(key)}` : `[${JSON.stringify(key)}]`,
    )
    .join('')
    .slice(1);
  if (expected === 'never') {
    const known = name.startsWith('budgets')
      ? Object.keys(budgets)
      : ['urls', 'username', 'credential'];
    return `There is no key ${name}. The keys there are ${known.join(', ')}.`;
  }
  if (input === undefined) return `${name} is missing.`;
  const given = typeof input === 'number' ? input : JSON.stringify(input);
  return `${name} cannot be ${given}. It must be ${message}.`;
}

/** Throws a `SettingError` that names the key, so that nothing impossible is signed or sent out. */
export function checkSiteOptions(options: SiteOptions): void {
  const [issue] = v.safeParse(v.partial(v.object(RULES)), options).issues ?? [];
  if (issue) throw new SettingError(explain(issue));
  configureScheme(schemeOf(options), settingsOf(options));
}

/** Sorted, so that the order of flags does not make another worker. */
function settingsOf(options: SiteOptions): SiteConfig['settings'] {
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
