import type { Route } from 'workbox-routing';
import {
  noticeChannel,
  type Notice,
  type ToWorker,
  type Welcome,
} from '../src/browser/bridge/protocol.ts';
import { storeBudget } from '../src/browser/store/budget.ts';
import { Catalogues } from '../src/browser/store/catalogues.ts';
import { Database } from '../src/browser/store/database.ts';
import { Documents } from '../src/browser/store/documents.ts';
import { Watchdog } from '../src/browser/store/watchdog.ts';
import { wipeStores } from '../src/browser/store/wipe.ts';
import { canVerify, setStandInVerifier, type Verifier } from '../src/content/keys.ts';
import type { SiteConfig } from '../src/content/site-config.ts';
import { Origin } from '../src/peer/origin/origin.ts';
import { onMessage } from './messages.ts';
import { Notices } from './notices.ts';
import { Pages } from './pages.ts';
import { OfflinePage } from './responses/offline-page.ts';
import { PageLists, type PageListParts } from './responses/page-lists.ts';
import { HostHeaders } from './routes/host-headers.ts';
import { Hosting } from './routes/hosting.ts';
import { ListedRoute } from './routes/listed.ts';
import type { assembleLive } from './routes/live/assemble.ts';
import { OwnFiles } from './routes/own-files.ts';
import { Router } from './routes/router.ts';
import type { StrategyParts } from './routes/strategy.ts';
import { ThirdParties } from './routes/third-party.ts';
import { SiteUrls } from './site-urls.ts';
import { CatalogueParts } from './sources/catalogue-parts.ts';
import { Changeover } from './sources/changeover.ts';
import { Fetcher } from './sources/fetcher.ts';
import { Leader } from './sources/leader.ts';
import { ListedSources } from './sources/listed.ts';
import { WorkerStore } from './sources/store.ts';
import { Uplink } from './sources/uplink.ts';

declare const self: ServiceWorkerGlobalScope;

/** A store that finishes nothing for this long acts as an empty one. */
const STORE_DEADLINE_MS = 6000;

export interface Installation {
  parts: StrategyParts;
  /** Answers for Hopcache's own files. */
  ownFiles: Route;
}

/**
 * Puts the worker together, for the site beside its file. It takes no request by itself. The browser
 * may stop the worker at any time, so no part keeps what cannot be had again.
 */
export function install(
  config: SiteConfig,
  verifier: Verifier,
  assemble?: typeof assembleLive,
): Installation {
  const { site, fallback } = config;
  setStandInVerifier(verifier);
  const root = new URL('./', self.location.href);
  const channel = noticeChannel(root);
  const notices = new Notices(channel);

  const database = new Database(root.pathname, new Watchdog(STORE_DEADLINE_MS));
  const documents = new Documents(database);
  const tellOfCatalogue = (): void => {
    const { number, release: { vouchedAt, confirmedAt } = {} } = catalogues;
    if (urls.isLoaded) notices.send({ type: 'catalogue', number, vouchedAt, confirmedAt });
  };
  const catalogues = new Catalogues(database, site, tellOfCatalogue, { isLazy: true });
  const urls = new SiteUrls(root, catalogues);
  const budgetBytes = storeBudget(config.settings.storeBytes);
  const hasLeader = (): boolean => leader.isConnected;
  const store = new WorkerStore({ documents, catalogues, budgetBytes, notices, hasLeader });
  const leader: Leader = new Leader(root, (key) => store.expect(key));
  const origin = new Origin(root.href, config.originTimeoutMs);
  const catalogueParts = new CatalogueParts(catalogues, documents, origin);
  const uplink = new Uplink(
    origin,
    catalogues,
    {
      changed: (up) => notices.send({ type: 'uplink', up }),
      doubted: () => void self.registration.update().catch(() => undefined),
    },
    config.hasParts && catalogueParts,
  );
  const fetcher = new Fetcher(leader, uplink, origin, config.originDelayMs);

  const isStatic = config.isStatic === true;
  const sources = new ListedSources({
    fetcher,
    store,
    leader,
    origin,
    uplink,
    catalogues,
    isStatic,
  });
  const changeover = new Changeover({ catalogues, sources, origin, uplink, notices });
  const hostHeaders = isStatic ? new HostHeaders(root, origin, uplink) : undefined;
  const listed = new ListedRoute({
    urls,
    catalogues,
    catalogueParts,
    sources,
    store,
    changeover,
    hostHeaders,
    uplink,
    notices,
  });
  const live = assemble?.(
    { root, site, urls, listed, fetcher, store, leader, origin, uplink, notices },
    catalogues,
  );
  const thirdParties = new ThirdParties(uplink, origin);
  const router = new Router({ urls, uplink, listed, live, thirdParties, fallback });
  const pages = new Pages(urls, fallback !== undefined);
  const hosting = new Hosting(root, pages, leader, config.frame);
  const mayList: PageListParts['mayList'] = ({ seal, path }) =>
    !seal || (!live?.visitor.isPersonal && catalogues.current?.mayName(path) === true);
  const pageLists = new PageLists({ urls, catalogues, store, leader, mayList });
  const offlinePage = new OfflinePage({
    root,
    catalogues,
    catalogueParts,
    store,
    sources,
    pageLists,
  });

  const ownFiles = new OwnFiles(root, config.precache);

  const forPages = {
    config,
    verifier,
    budgetBytes,
    urls,
    catalogues,
    leader,
    uplink,
    pages,
    hosting,
    listed,
    changeover,
    copies: live?.copies,
    ownFiles,
    offlinePage,
    pageLists,
    fillCatalogue: async () => void ((await catalogueParts.fill()) && tellOfCatalogue()),
  };
  self.addEventListener('install', (event) =>
    event.waitUntil(
      Promise.all([
        canVerify(site),
        ownFiles.install(!self.registration.active),
        urls.loaded.then(() => uplink.check()),
      ]),
    ),
  );
  self.addEventListener('activate', (event) => event.waitUntil(ownFiles.activate()));
  self.addEventListener('message', (event) => event.waitUntil(onMessage(forPages, event)));
  self.addEventListener('fetch', (event) => {
    if (['GET', 'HEAD', 'OPTIONS'].includes(event.request.method)) return;
    const url = new URL(event.request.url);
    event.waitUntil(
      urls.loaded.then(() => (urls.isLive(url) ? live?.copies.afterWrite(url) : undefined)),
    );
  });
  channel.onmessage = ({ data }: MessageEvent<Notice>) => {
    if (data.type === 'catalogue') void catalogues.follow(data);
  };
  notices.send({ type: 'worker-started' });

  const parts = { urls, router, uplink, leader, pages, hosting, offlinePage };
  return { parts, ownFiles: ownFiles.route };
}

/** The kill switch: this worker deletes what the last one stored, and tells the pages to stop. */
export function installRemoval(): void {
  self.addEventListener('activate', (event) => {
    event.waitUntil(wipeStores(new URL('./', self.location.href)));
  });
  self.addEventListener('message', ({ data, ports: [port] }) => {
    if ((data as ToWorker | null)?.hopcache !== 'hello') return;
    port?.postMessage({ unavailable: 'removed' } satisfies Welcome);
  });
}
