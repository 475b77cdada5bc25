import type { Description, FrameQuestion } from '../src/browser/bridge/frame-host.ts';
import type { ToWorker, Welcome } from '../src/browser/bridge/protocol.ts';
import type { Catalogues } from '../src/browser/store/catalogues.ts';
import { canVerify, type Verifier } from '../src/content/keys.ts';
import type { SiteConfig } from '../src/content/site-config.ts';
import type { Pages } from './pages.ts';
import type { OfflinePage } from './responses/offline-page.ts';
import type { PageLists } from './responses/page-lists.ts';
import type { Hosting } from './routes/hosting.ts';
import type { ListedRoute } from './routes/listed.ts';
import type { LiveCopies } from './routes/live/copies.ts';
import type { OwnFiles } from './routes/own-files.ts';
import type { SiteUrls } from './site-urls.ts';
import type { Changeover } from './sources/changeover.ts';
import type { Leader } from './sources/leader.ts';
import type { KeepAlive } from './sources/source.ts';
import type { Uplink } from './sources/uplink.ts';

declare const self: ServiceWorkerGlobalScope;

interface Parts {
  config: SiteConfig;
  verifier: Verifier;
  budgetBytes: Promise<number>;
  urls: SiteUrls;
  catalogues: Catalogues;
  leader: Leader;
  uplink: Uplink;
  pages: Pages;
  hosting: Hosting;
  listed: ListedRoute;
  changeover: Changeover;
  copies: LiveCopies | undefined;
  ownFiles: OwnFiles;
  offlinePage: OfflinePage;
  pageLists: PageLists;
  fillCatalogue(): Promise<void>;
}

const works = (step: Promise<unknown>): Promise<boolean> =>
  step.then(
    () => true,
    () => false,
  );

/** Acts on a message from one of the site's pages. Any that is not ours is left alone. */
export async function onMessage(parts: Parts, event: ExtendableMessageEvent): Promise<unknown> {
  const { config, urls, catalogues, leader, uplink, pages, hosting, listed } = parts;
  const message = event.data as ToWorker | FrameQuestion | null;
  const [port] = event.ports;
  switch (message?.hopcache) {
    case 'hello':
      // After a hard reload the page has no controller until it is claimed.
      await self.clients.claim().catch(() => undefined);
      return port?.postMessage(await welcome(parts, event.source as Client));
    case 'adopt':
      await urls.loaded;
      return Promise.all(
        message.urls.map((url) => adopt(parts, new URL(url), (work) => event.waitUntil(work))),
      );
    case 'visited':
      await urls.loaded;
      return listed.keepVisited(new URL(message.url), (work) => event.waitUntil(work));
    case 'played':
      await urls.loaded;
      return listed.keepPlayed(new URL(message.url), (work) => event.waitUntil(work));
    case 'lead':
      if (port) leader.connect(port, message);
      uplink.meetLeader(message.uplink);
      return listed.repeatRewritten();
    case 'load-catalogue':
      await works(catalogues.load());
      return port?.postMessage(undefined);
    case 'verify':
      return port?.postMessage(await parts.verifier(...message.signed));
    case 'settle':
      await urls.loaded;
      return parts.changeover.settle(message.roomBytes);
    case 'check':
      await urls.loaded;
      if (!(await uplink.checkAnew())) return undefined;
      return complete(parts);
    case 'keep-early':
      await parts.ownFiles.keepEarly();
      return port?.postMessage(true);
    case 'complete':
      if (!uplink.isDown) await complete(parts);
      return port?.postMessage(undefined);
    case 'nearby':
      return port?.postMessage(await parts.pageLists.nearby());
    case 'unframe':
      hosting.unframeOnce(message.url);
      return port?.postMessage(undefined);
    case 'describe': {
      const url = new URL(message.url);
      await urls.learn(url);
      return port?.postMessage({
        frame: config.frame,
        isApp: config.fallback !== undefined,
        isShared:
          urls.recordOf(url) !== undefined ||
          !urls.knows(url) ||
          (uplink.isDown && urls.isLive(url)),
        page: pages.provenanceOf(event.source as Client),
      } satisfies Description);
    }
    default:
      return undefined;
  }
}

/** Gets what a first visit has left for later. */
const complete = ({ ownFiles, offlinePage, fillCatalogue }: Parts): Promise<unknown> =>
  Promise.all([ownFiles.complete(), offlinePage.keepOwn(), fillCatalogue()]);

async function welcome(
  { config, catalogues, budgetBytes, pages }: Parts,
  client: Client,
): Promise<Welcome> {
  if (!(await canVerify(config.site))) return { unavailable: 'no-ed25519' };
  if (!(await works(catalogues.load()))) return { unavailable: 'no-storage' };
  return {
    config,
    budgetBytes: await budgetBytes,
    page: pages.provenanceOf(client),
    isStaged: true,
  };
}

async function adopt(
  { urls, listed, copies }: Parts,
  url: URL,
  keepAlive: KeepAlive,
): Promise<void> {
  if (urls.recordOf(url) || !urls.knows(url)) await listed.adopt(url, keepAlive);
  else if (urls.isLive(url))
    await copies?.adopt(urls.cleaned(url), keepAlive, urls.publicSite && 'current');
}
