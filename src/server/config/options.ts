import type { IncomingMessage } from 'node:http';
import { checkSettings, integer, SettingError } from '../../schemes/settings.ts';
import type { Catalogue } from '../../content/catalogue.ts';
import type { Warn } from '../failure.ts';
import { DEFAULT_KEY_PATH } from '../keys/key-file.ts';
import { SITE_OPTION_DEFAULTS, SITE_RANGES, type SiteOptions } from './site-options.ts';
import type { TlsPaths } from '../http/tls.ts';

export const RANGES = {
  port: [0, 65_535],
  maxConnections: [1, 10_000_000],
  ...SITE_RANGES,
} as const;

export const SERVE_DEFAULTS = {
  port: 8080,
  keyPath: DEFAULT_KEY_PATH,
  ...SITE_OPTION_DEFAULTS,
} as const;

/** How far a long step has come. */
export interface Progress {
  step: 'reading' | 'hashing' | 'writing';
  files: number;
  totalFiles: number;
  bytes: number;
  totalBytes: number;
}

/** A URL on another host that the site loads, or that the publisher listed. */
export interface ThirdPartyUse {
  url: string;
  isShared: boolean;
}

/** What `serve` and `build` have in common. */
export interface PublishOptions extends SiteOptions {
  /** The key is made there if there is none. What is kept between runs is kept beside it. */
  keyPath?: string;
  /** The key itself, as PEM text, in place of that file. */
  key?: string;
  /** A build of the browser code, with `page/` and `worker/`. The package's own by default. */
  assetsFolder?: string;
  onProgress?(progress: Progress): void;
  /** Called with those that have not been reported before. */
  onThirdParty?(uses: ThirdPartyUse[]): void;
  /** `console.warn` by default. */
  onWarning?: Warn;
}

export interface AnsweredRequest {
  method: string;
  /** Without the query, which may hold a secret. */
  path: string;
  status: number;
  ms: number;
  address: string | undefined;
}

/** What `serve` and `serveSignaling` have in common. */
export interface ServerOptions {
  /** 0 takes any free port. */
  port?: number;
  /** Loopback by default. */
  host?: string;
  tls?: TlsPaths;
  /** A `redis:` or `rediss:` URL. Instances with the same one signal as one. */
  redis?: string;
  /** The proxies whose `X-Forwarded-For` is believed: how many, or their addresses and subnets. */
  trustProxy?: number | string[];
  maxConnections?: number;
  /** If set, the metrics need it as a bearer token. */
  metricsToken?: string;
  /** What the status page asks for. By default `serve` makes it from the signing key, and `signal` by chance. */
  statusToken?: string;
  /** Called for every HTTP request, before it is answered. */
  onRequest?(request: IncomingMessage): void;
  onAnswered?(request: AnsweredRequest): void;
  /** For news that is no fault, such as Redis being back. */
  onNotice?(message: string): void;
  /** `console.warn` by default. */
  onWarning?: Warn;
}

export interface ServeOptions extends PublishOptions, ServerOptions {
  /** A static site. Give this or `origin`. */
  folder?: string;
  /** The URL of a live site, to proxy. */
  origin?: string;
  /** Where visitors reach the site, for the poster. */
  publicUrl?: string;
  /** Called for the first catalogue, and for each one after it. */
  onCatalogue?(catalogue: Catalogue): void;
}

export function checkStatusToken(token: string | undefined): void {
  if (token === undefined || /^[\w-]{16,200}$/.test(token)) return;
  throw new SettingError('statusToken must be 16 to 200 letters, digits, "-" or "_".');
}

export function checkServerOptions(options: ServerOptions): void {
  for (const name of ['port', 'maxConnections'] as const) {
    const [least, most] = RANGES[name];
    checkSettings(
      { [name]: options[name] ?? least },
      { [name]: integer(name, least, most) },
      'serve',
    );
  }
  checkStatusToken(options.statusToken);
  const { redis } = options;
  if (redis !== undefined && !(URL.canParse(redis) && /^rediss?:\/\/[^/]+(\/\d*)?$/.test(redis))) {
    throw new SettingError('redis must be a URL, such as redis://127.0.0.1:6379.');
  }
}

/** Throws a `SettingError` unless `text` is a web address. */
export function webUrl(name: string, text: string): URL {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (url && !url.username && !url.password) return url;
  throw new SettingError(`${name} must be an http or https URL with no password in it.`);
}
