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
import { planLiveSite } from './proxy/live-site.ts';
import { keyOf, preparePublication } from './publish/publication.ts';
import { guarded, siteHandler, type Handler } from './http/site-handler.ts';
import { withPreset } from './config/presets.ts';
import { checkSiteOptions } from './config/site-rules.ts';
import { checkFolderOptions, originOf } from './config/source.ts';
import { bulletinRoute } from './staff/route.ts';
import { watchOffice } from './staff/watch.ts';
import { postsOn } from './status/crowds.ts';
import { statusUrlOf, tokenFrom } from './status/route.ts';
import { loadTls } from './http/tls.ts';
import { checkFolder } from './files/walk.ts';
import { watchFolder } from './publish/watch.ts';

export interface Gateway {
  /** Ends with a slash. */
  url: string;
  /** Where other devices should reach it, as far as can be told. The poster shows this. */
  publicUrl: string;
  /** With its token. */
  statusUrl: string;
  publicKey: PublicKey;
  /** Reads the certificate again now. A change is noticed within seconds anyway. */
  reload(): Promise<void>;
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
  if (origin !== undefined) return originOf(origin, options);
  checkFolderOptions(options);
  return checkFolder(folder as string).then(() => undefined);
}

/**
 * Signs and serves a folder, or proxies a live site, with signalling. Rejects with a `GatewayError`
 * or `SettingError`.
 */
export async function serve(options: ServeOptions): Promise<Gateway> {
  checkServerOptions(options);
  checkSiteOptions(options);
  return start(withPreset(options));
}

async function start(options: ServeOptions): Promise<Gateway> {
  const { folder, host, port = SERVE_DEFAULTS.port } = options;
  const warn = warnOnce(options.onWarning ?? console.warn);
  const givenUrl =
    options.publicUrl === undefined ? undefined : webUrl('publicUrl', options.publicUrl).href;
  const origin = await checkSource(options);
  const tls = options.tls && (await loadTls(options.tls, warn));
  const key = await keyOf(options, warn);
  const site = key.signer.publicKey;
  const onCatalogue = (next: Catalogue): void => {
    front.signaling.announce(site, (catalogue = next.number));
    options.onCatalogue?.(next);
  };
  const live = origin && (await planLiveSite(origin, options, warn));
  const placement = {
    folder,
    snapshot: live?.records,
    base: '/',
    secrets: tls?.secrets,
    onCatalogue,
  };
  const { publisher, ownFiles, office } = await preparePublication(options, key, placement, warn);

  // The port comes first: a large site takes a while to hash, and a fault should not wait for that.
  const token = options.statusToken ?? tokenFrom(key.pem);
  const { keyPath, staff, assetsFolder } = options;
  const status = {
    from: 'serve',
    token,
    assetsFolder,
    staff: { keyPath, key: key.pem, staff, onWarning: warn },
  } as const;
  const front = await openFront({ ...options, port }, { site, tls, warn, status });
  const publicUrl = givenUrl ?? visitorsUrl(front.url, host, tls?.names);
  let catalogue: number | undefined;
  front.crowds.own(site, () => ({ root: givenUrl, catalogue, posts: postsOn(office.board) }));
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
  const files = siteHandler({ publisher, fallback: options.fallback, rescan, flush: watch?.flush });
  const proxy =
    origin && live?.open({ origin, site: options, signer: key.signer, publisher, front, warn });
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
  await proxy?.start();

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
    await Promise.all([proxy?.close(), front.close(), watch?.close(), staffWatch.close()]);
    await publisher.settled();
  }
  return {
    url: front.url,
    publicUrl,
    statusUrl: statusUrlOf(publicUrl, token),
    publicKey: site,
    reload: front.reload,
    catalogue: () => publisher.catalogue,
    async refresh() {
      await Promise.all([office.refresh(), proxy?.refresh()]);
      await Promise.all([publisher.refresh(), publisher.refreshStaff()]);
      return publisher.catalogue;
    },
    shutdown: (graceMs) => front.drain(graceMs).then(close),
    close,
  };
}
