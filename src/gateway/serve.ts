import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import { createSignaling } from '../../signaling/server.ts';
import type { Catalogue } from '../trust/catalogue.ts';
import type { PublicKey } from '../trust/keys.ts';
import { documentPath, OWN_PATHS } from '../trust/paths.ts';
import { causeOf, warnOnce } from './failure.ts';
import { loadKey } from './key-file.ts';
import { isLoopback, listen } from './listen.ts';
import { checkOptions, SERVE_DEFAULTS, siteConfig, type ServeOptions } from './options.ts';
import { loadOwnFiles } from './own-files.ts';
import { packageRoot } from './package-root.ts';
import { Publisher } from './publisher.ts';
import { respondPlainly } from './respond.ts';
import { siteHandler } from './site-handler.ts';
import { Office } from './staff/office.ts';
import { bulletinRoute } from './staff/route.ts';
import { watchOffice } from './staff/watch.ts';
import { loadTls } from './tls.ts';
import { checkFolder } from './walk.ts';
import { watchFolder } from './watch.ts';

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

/** Signs and serves a folder, with signalling. Rejects with a `GatewayError` or `SettingError`. */
export async function serve(options: ServeOptions): Promise<Gateway> {
  const { folder, host, port = SERVE_DEFAULTS.port, keyPath = SERVE_DEFAULTS.keyPath } = options;
  const { ttlSeconds = SERVE_DEFAULTS.ttlSeconds, mustRevalidate } = options;
  const warn = warnOnce(options.onWarning ?? console.warn);

  checkOptions(options);
  await checkFolder(folder);
  const tls = options.tls && (await loadTls(options.tls, warn));
  const { signer, secrets } = await loadKey(keyPath, warn);
  const site = signer.publicKey;
  const assetsFolder = options.assetsFolder ?? join(packageRoot(), 'dist');
  const ownFiles = await loadOwnFiles(assetsFolder, siteConfig(site, options));
  const ownPaths = [
    OWN_PATHS.catalogue,
    OWN_PATHS.signaling,
    OWN_PATHS.bulletins,
    ...ownFiles.map(({ path }) => path),
  ];

  const office = await Office.open(keyPath, site, warn);
  const signaling = createSignaling({ site });
  const announceBulletins = (): void =>
    office.staff && signaling.announceBulletins(site, office.board.digest);
  office.board.listen(announceBulletins);
  announceBulletins();
  const publisher = new Publisher({
    folder,
    signer,
    keyPath,
    freshness: mustRevalidate ? { ttlSeconds, mustRevalidate } : { ttlSeconds },
    essential: options.essential?.map(documentPath),
    secrets: [...secrets, ...(tls?.secrets ?? [])],
    reserved: new Set(ownPaths.map((path) => `/${path}`)),
    staff: () => office.staff,
    warn,
    onCatalogue(catalogue) {
      signaling.announce(site, catalogue.number);
      options.onCatalogue?.(catalogue);
    },
  });

  // The port comes first: a large site takes a while to hash, and a fault should not wait for that.
  let handle: RequestListener = (_request, response) =>
    respondPlainly(response, 503, 'The site is being signed. Try again.', { 'retry-after': '1' });
  const onRequest: RequestListener = (request, response) => {
    options.onRequest?.(request);
    handle(request, response);
  };
  const listener = await listen({ port, host, tls, signaling, onRequest, warn });
  await publisher.refresh().catch(async (error: unknown) => {
    await listener.close();
    await checkFolder(folder);
    throw error;
  });

  // A build tool may remove or empty the folder for a while. Visitors keep their copies meanwhile.
  const rescan = (): Promise<boolean> =>
    publisher.refresh().catch((error: unknown) => {
      warn(`Cannot read ${folder}: ${causeOf(error)}. The last catalogue stands until it is back.`);
      return false;
    });
  const watch = watchFolder(folder, rescan, warn);
  const staffWatch = watchOffice(office, () => publisher.refreshStaff(), warn);
  const bulletins = bulletinRoute(office, warn);
  handle = siteHandler({ publisher, ownFiles, bulletins, rescan, flush: watch.flush, warn });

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
    async refresh() {
      await office.refresh();
      await Promise.all([publisher.refresh(), publisher.refreshStaff()]);
      return publisher.catalogue;
    },
    async close() {
      signaling.close();
      await Promise.all([listener.close(), watch.close(), staffWatch.close()]);
      await publisher.settled();
    },
  };
}
