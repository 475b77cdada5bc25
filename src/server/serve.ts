import { SettingError } from '../schemes/settings.ts';
import type { Catalogue } from '../content/catalogue.ts';
import type { PublicKey } from '../content/keys.ts';
import { causeOf, warnOnce } from './failure.ts';
import { isLoopback } from './http/listen.ts';
import { openFront } from './ops/front.ts';
import { posterRoute } from './ops/poster.ts';
import { visitorsUrl } from './ops/visitors-url.ts';
import { checkServerOptions, SERVE_DEFAULTS, webUrl, type ServeOptions } from './config/options.ts';
import { ownRoutes } from './http/own-routes.ts';
import { Proxy } from './proxy/index.ts';
import { keyOf, preparePublication } from './publish/publication.ts';
import { guarded, siteHandler, type Handler } from './http/site-handler.ts';
import { checkSiteOptions } from './config/site-options.ts';
import { bulletinRoute } from './staff/route.ts';
import { watchOffice } from './staff/watch.ts';
import { loadTls } from './http/tls.ts';
import { checkFolder } from './files/walk.ts';
import { watchFolder } from './publish/watch.ts';

export interface Gateway {
  /** Ends with a slash. */
  url: string;
  /** Where other devices should reach it, as far as can be told. The poster shows this. */
  publicUrl: string;
  publicKey: PublicKey;
  catalogue(): Catalogue;
  /** Signs any changes now, without waiting for them to be noticed. */
  refresh(): Promise<Catalogue>;
  /** Takes no more connections, lets responses finish for up to `graceMs`, and then closes. */
  shutdown(graceMs?: number): Promise<void>;
  /** Stops at once, and drops every connection. */
  close(): Promise<void>;
}

/** Resolves to the origin to proxy, if the site is a live one. */
async function checkSource(options: ServeOptions): Promise<URL | undefined> {
  const { folder, origin } = options;
  if ((folder === undefined) === (origin === undefined)) {
    throw new SettingError('Give either a folder or an origin.');
  }
  if (origin === undefined) return checkFolder(folder as string).then(() => undefined);
  const url = webUrl('The origin', origin);
  if (url.pathname !== '/' || url.search) {
    throw new SettingError(`A live site is proxied whole. Give ${url.origin}, with no path.`);
  }
  const stray = (['essential', 'fallback', 'worker'] as const).find(
    (name) => options[name]?.length,
  );
  if (stray)
    throw new SettingError(`${stray} is for a folder, and cannot be used with a live site.`);
  return url;
}

/**
 * Signs and serves a folder, or proxies a live site, with signalling. Rejects with a `GatewayError`
 * or `SettingError`.
 */
export async function serve(options: ServeOptions): Promise<Gateway> {
  const { folder, host, port = SERVE_DEFAULTS.port } = options;
  const warn = warnOnce(options.onWarning ?? console.warn);

  checkServerOptions(options);
  checkSiteOptions(options);
  const givenUrl =
    options.publicUrl === undefined ? undefined : webUrl('publicUrl', options.publicUrl).href;
  const origin = await checkSource(options);
  const tls = options.tls && (await loadTls(options.tls, warn));
  const key = await keyOf(options, warn);
  const site = key.signer.publicKey;
  const onCatalogue = (catalogue: Catalogue): void => {
    front.signaling.announce(site, catalogue.number);
    options.onCatalogue?.(catalogue);
  };
  const placement = { folder, base: '/', secrets: tls?.secrets, onCatalogue };
  const { publisher, ownFiles, office } = await preparePublication(options, key, placement, warn);

  // The port comes first: a large site takes a while to hash, and a fault should not wait for that.
  const front = await openFront({ ...options, port }, { site, tls, warn });
  const announceBulletins = (): void =>
    office.staff && front.signaling.announceBulletins(site, office.board.digest);
  office.board.listen(announceBulletins);
  announceBulletins();
  await publisher.refresh().catch(async (error: unknown) => {
    await front.close();
    await checkSource(options);
    throw error;
  });

  // A build tool may remove or empty the folder for a while. Visitors keep their copies meanwhile.
  const rescan = (): Promise<boolean> =>
    publisher.refresh().catch((error: unknown) => {
      warn(`Cannot read ${folder}: ${causeOf(error)}. The last catalogue stands until it is back.`);
      return false;
    });
  const watch = folder === undefined ? undefined : watchFolder(folder, rescan, warn);
  const staffWatch = watchOffice(office, () => publisher.refreshStaff(), warn);
  const publicUrl = givenUrl ?? visitorsUrl(front.url, host, tls?.names);
  const files = siteHandler({ publisher, fallback: options.fallback, rescan, flush: watch?.flush });
  const proxy =
    origin && new Proxy({ origin, site: options, signer: key.signer, publisher, front, warn });
  const handler: Handler = ownRoutes(
    {
      publisher,
      ownFiles,
      isRemoved: options.remove ?? false,
      bulletins: bulletinRoute(office, warn, front.clients.addressOf),
      poster: posterRoute(givenUrl, publicUrl, front.clients),
    },
    proxy?.handler(files) ?? files,
  );
  front.open(guarded(handler, warn), proxy?.upgrade);

  if (folder !== undefined && !publisher.find('/')) {
    warn(`${folder} has no index.html, so the site has no home page.`);
  }
  if (!tls && !isLoopback(host) && !givenUrl?.startsWith('https:')) {
    warn(
      'Browsers run no service worker over plain HTTP except on localhost, so other devices ' +
        'will not share the site. Add --tls-cert and --tls-key, or put an HTTPS proxy in front.',
    );
  }
  async function close(): Promise<void> {
    proxy?.close();
    await Promise.all([front.close(), watch?.close(), staffWatch.close()]);
    await publisher.settled();
  }
  return {
    url: front.url,
    publicUrl,
    publicKey: site,
    catalogue: () => publisher.catalogue,
    async refresh() {
      await office.refresh();
      await Promise.all([publisher.refresh(), publisher.refreshStaff()]);
      return publisher.catalogue;
    },
    shutdown: (graceMs) => front.drain(graceMs).then(close),
    close,
  };
}
