import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { createSignaling } from '../../signaling/server.ts';
import { SITE_DEFAULTS, type SiteConfig } from '../mesh/site-config.ts';
import { configureScheme, DEFAULT_SCHEME } from '../schemes/table.ts';
import type { Catalogue } from '../trust/catalogue.ts';
import type { PublicKey } from '../trust/keys.ts';
import { OWN_PATHS } from '../trust/paths.ts';
import { causeOf, warnOnce, type Warn } from './failure.ts';
import { DEFAULT_KEY_PATH, loadKey } from './key-file.ts';
import { isLoopback, listen } from './listen.ts';
import { loadOwnFiles } from './own-files.ts';
import { packageRoot } from './package-root.ts';
import { Publisher } from './publisher.ts';
import { siteHandler } from './site-handler.ts';
import { loadTls, type TlsPaths } from './tls.ts';
import { checkFolder } from './walk.ts';
import { watchFolder } from './watch.ts';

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
  /** The key is made there if there is none. */
  keyPath?: string;
  originDelayMs?: number;
  originTimeoutMs?: number;
  /** A build of the browser code, with `page/` and `worker/`. The package's own by default. */
  assetsFolder?: string;
  /** Called for every HTTP request, before it is answered. */
  onRequest?(request: IncomingMessage): void;
  /** Called for the first catalogue, and for each one after it. */
  onCatalogue?(catalogue: Catalogue): void;
  /** `console.warn` by default. */
  onWarning?: Warn;
}

export interface Gateway {
  /** Ends with a slash. */
  url: string;
  publicKey: PublicKey;
  catalogue(): Catalogue;
  /** Signs any changes now, without waiting for them to be noticed. */
  refresh(): Promise<Catalogue>;
  /** Stops at once, and drops every connection. */
  close(): Promise<void>;
}

function siteConfig(site: PublicKey, options: ServeOptions): Omit<SiteConfig, 'precache'> {
  // Sorted, so that the order of flags does not make another worker.
  const settings = Object.entries(options.settings ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    site,
    scheme: options.scheme ?? SERVE_DEFAULTS.scheme,
    settings: Object.fromEntries(settings),
    signaling: [OWN_PATHS.signaling],
    iceServers: [],
    originDelayMs: options.originDelayMs ?? SERVE_DEFAULTS.originDelayMs,
    originTimeoutMs: options.originTimeoutMs ?? SERVE_DEFAULTS.originTimeoutMs,
  };
}

/** Signs and serves a folder, with signalling. Rejects with a `GatewayError` or `SettingError`. */
export async function serve(options: ServeOptions): Promise<Gateway> {
  const { folder, host, port = SERVE_DEFAULTS.port, keyPath = SERVE_DEFAULTS.keyPath } = options;
  const { ttlSeconds = SERVE_DEFAULTS.ttlSeconds, mustRevalidate } = options;
  const warn = warnOnce(options.onWarning ?? console.warn);

  configureScheme(options.scheme ?? SERVE_DEFAULTS.scheme, options.settings ?? {});
  await checkFolder(folder);
  const tls = options.tls && (await loadTls(options.tls));
  const { signer, secrets } = await loadKey(keyPath, warn);
  const site = signer.publicKey;
  const assetsFolder = options.assetsFolder ?? join(packageRoot(), 'dist');
  const ownFiles = await loadOwnFiles(assetsFolder, siteConfig(site, options));
  const ownPaths = [OWN_PATHS.catalogue, OWN_PATHS.signaling, ...ownFiles.map(({ path }) => path)];

  const signaling = createSignaling({ site });
  const publisher = new Publisher({
    folder,
    signer,
    keyPath,
    freshness: mustRevalidate ? { ttlSeconds, mustRevalidate } : { ttlSeconds },
    secrets: tls ? [...secrets, tls.key] : secrets,
    reserved: new Set(ownPaths.map((path) => `/${path}`)),
    warn,
    onCatalogue(catalogue) {
      signaling.announce(site, catalogue.number);
      options.onCatalogue?.(catalogue);
    },
  });
  await publisher.refresh();

  // A build tool may remove the folder for a while. Visitors keep their copies meanwhile.
  const rescan = (): Promise<boolean> =>
    publisher.refresh().catch((error: unknown) => {
      warn(`Cannot read ${folder}: ${causeOf(error)}. The last catalogue stands until it is back.`);
      return false;
    });
  const watch = watchFolder(folder, rescan, warn);
  const handle = siteHandler({ publisher, ownFiles, rescan, flush: watch.flush, warn });
  const onRequest: typeof handle = (request, response) => {
    options.onRequest?.(request);
    handle(request, response);
  };
  const listener = await listen({ port, host, tls, signaling, onRequest, warn }).catch(
    async (error: unknown) => {
      await watch.close();
      throw error;
    },
  );

  if (!publisher.find('/')) warn(`${folder} has no index.html, so the site has no home page.`);
  if (!tls && !isLoopback(host)) {
    warn(
      'Browsers run no service worker over plain HTTP except on localhost, so other devices ' +
        'will not share the site. Add --tls-cert and --tls-key, or put an HTTPS proxy in front.',
    );
  }
  return {
    url: listener.url,
    publicKey: site,
    catalogue: () => publisher.catalogue,
    refresh: () => publisher.refresh().then(() => publisher.catalogue),
    async close() {
      signaling.close();
      await Promise.all([listener.close(), watch.close()]);
      await publisher.settled();
    },
  };
}
