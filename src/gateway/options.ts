import type { IncomingMessage } from 'node:http';
import { SITE_DEFAULTS, type SiteConfig } from '../mesh/site-config.ts';
import { DEFAULT_SCHEME, schemeOf } from '../schemes/default-scheme.ts';
import { checkSettings, integer, SettingError } from '../schemes/settings.ts';
import { configureScheme } from '../schemes/table.ts';
import type { Catalogue } from '../trust/catalogue.ts';
import type { PublicKey } from '../trust/keys.ts';
import { isPattern, notPatterns } from '../trust/path-patterns.ts';
import { OWN_PATHS } from '../trust/paths.ts';
import type { Warn } from './failure.ts';
import { DEFAULT_KEY_PATH } from './key-file.ts';
import type { TlsPaths } from './tls.ts';

const YEAR_SECONDS = 365 * 24 * 3600;
/** Browsers stop a worker whose request has taken five minutes. */
const LONGEST_WAIT_MS = 300_000;

/** The least and the most that each whole-number option may be. */
export const RANGES = {
  port: [0, 65_535],
  ttlSeconds: [0, YEAR_SECONDS],
  originDelayMs: [0, LONGEST_WAIT_MS],
  originTimeoutMs: [1, LONGEST_WAIT_MS],
} as const;

export const SERVE_DEFAULTS = {
  port: 8080,
  scheme: DEFAULT_SCHEME,
  ttlSeconds: 300,
  keyPath: DEFAULT_KEY_PATH,
  ...SITE_DEFAULTS,
} as const;

export interface ServeOptions {
  folder: string;
  /** 0 takes any free port. */
  port?: number;
  /** Loopback by default. */
  host?: string;
  tls?: TlsPaths;
  scheme?: string;
  settings?: SiteConfig['settings'];
  ttlSeconds?: number;
  /** Forbids expired copies, even when nothing else can be had. */
  mustRevalidate?: boolean;
  /** Paths that every phone should hold, under `adaptive`. Each may end in `*`. */
  essential?: string[];
  /** The key is made there if there is none. */
  keyPath?: string;
  originDelayMs?: number;
  originTimeoutMs?: number;
  /** False serves every page with no host, as suits a single-page app. */
  frame?: boolean;
  /** A build of the browser code, with `page/` and `worker/`. The package's own by default. */
  assetsFolder?: string;
  /** Called for every HTTP request, before it is answered. */
  onRequest?(request: IncomingMessage): void;
  /** Called for the first catalogue, and for each one after it. */
  onCatalogue?(catalogue: Catalogue): void;
  /** `console.warn` by default. */
  onWarning?: Warn;
}

/** Throws a `SettingError`, so that no impossible number is signed or sent to a browser. */
export function checkOptions(options: Partial<ServeOptions>): void {
  for (const [name, [least, most]] of Object.entries(RANGES)) {
    const value = options[name as keyof typeof RANGES] ?? least;
    checkSettings({ [name]: value }, { [name]: integer(name, least, most) }, 'serve');
  }
  configureScheme(schemeOf(options), options.settings ?? {});
  const { essential = [] } = options;
  if (!Array.isArray(essential) || !essential.every(isPattern)) {
    throw new SettingError(`essential: ${notPatterns(essential)}`);
  }
}

export function siteConfig(site: PublicKey, options: ServeOptions): Omit<SiteConfig, 'precache'> {
  // Sorted, so that the order of flags does not make another worker.
  const settings = Object.entries(options.settings ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    site,
    scheme: schemeOf(options),
    settings: Object.fromEntries(settings),
    signaling: [OWN_PATHS.signaling],
    iceServers: [],
    originDelayMs: options.originDelayMs ?? SERVE_DEFAULTS.originDelayMs,
    originTimeoutMs: options.originTimeoutMs ?? SERVE_DEFAULTS.originTimeoutMs,
    frame: options.frame ?? true,
  };
}
