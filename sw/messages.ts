import type { ToWorker, Welcome } from '../src/browser/bridge/protocol.ts';
import type { Description, FrameQuestion } from '../src/browser/bridge/frame-host.ts';
import { importPublicKey } from '../src/content/keys.ts';
import { adoptLive } from './routes/live/keep.ts';
import type { Site } from './site.ts';
import type { BlockRequest } from './sources/source.ts';

declare const self: ServiceWorkerGlobalScope;

/** A large file is seldom whole in the HTTP cache, and is not worth a second download. */
const MAX_ADOPTED_BYTES = 4 * 1024 * 1024;

/** Acts on a message from one of the site's pages. Any that is not ours is left alone. */
export async function onMessage(site: Site, event: ExtendableMessageEvent): Promise<unknown> {
  const message = event.data as ToWorker | FrameQuestion | null;
  const [port] = event.ports;
  switch (message?.hopcache) {
    case 'hello':
      // After a hard reload the page has no controller until it is claimed.
      await self.clients.claim().catch(() => undefined);
      return port?.postMessage(await welcome(site, event.source as Client));
    case 'adopt':
      return Promise.all(message.urls.map((url) => adopt(site, new URL(url), event)));
    case 'lead':
      if (port) site.leader.connect(port, message.id, message.neighbours);
      site.uplink.isUp ??= message.uplink;
      return site.repeatRewritten();
    case 'check':
      await site.loaded;
      if (site.uplink.isUp !== undefined)
        site.notices.send({ type: 'uplink', up: site.uplink.isUp });
      return site.uplink.checkAnew();
    case 'unframe':
      site.hosting.unframeOnce(message.url);
      return port?.postMessage(undefined);
    case 'describe':
      await site.loaded;
      return port?.postMessage({
        isFraming: site.config.frame,
        isShared:
          site.recordOf(new URL(message.url)) !== undefined ||
          (site.uplink.isUp === false && site.isLive(new URL(message.url))),
        page: site.provenanceOf(event.source as Client),
      } satisfies Description);
    default:
      return undefined;
  }
}

async function welcome(site: Site, client: Client): Promise<Welcome> {
  const works = (step: Promise<unknown>): Promise<boolean> =>
    step.then(
      () => true,
      () => false,
    );
  if (!(await works(importPublicKey(site.config.site)))) return { unavailable: 'no-ed25519' };
  if (!(await works(site.catalogues.load()))) return { unavailable: 'no-storage' };
  return {
    config: site.config,
    budgetBytes: await site.budgetBytes,
    page: site.provenanceOf(client),
  };
}

/** Moves a document from the HTTP cache into the store, so that a first visit is kept too. */
async function adopt(site: Site, url: URL, event: ExtendableEvent): Promise<void> {
  await site.loaded;
  const keepAlive: BlockRequest['keepAlive'] = (work) => event.waitUntil(work);
  const record = site.recordOf(url);
  if (!record && site.isLive(url)) return adoptLive(site, url, keepAlive);
  if (record?.status !== 200 || record.size > MAX_ADOPTED_BYTES) return;
  const wanted: BlockRequest = { record, first: 0, keepAlive };
  if (await site.store.open(wanted)) return;
  const mayBeRewritten = site.config.isStatic;
  const cached = site.contains(url) ? ({ url, cache: 'force-cache' } as const) : {};
  let blocks = await site.origin.document(record, { ...cached, mayBeRewritten });
  if (blocks === 'different' && mayBeRewritten) {
    // The HTTP cache may only have been out of date.
    blocks = await site.origin.document(record, { mayBeRewritten });
    if (blocks === 'different') site.noteRewritten(record);
  }
  if (typeof blocks === 'string') return;
  try {
    for await (const block of site.store.keeping(wanted, blocks)) void block;
  } catch {
    // It will be stored when it is next used.
  }
}
