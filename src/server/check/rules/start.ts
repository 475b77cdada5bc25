import { OWN_PATHS } from '../../../content/paths.ts';
import { typeOf } from '../../crawl/reader.ts';
import { isLoopback } from '../../http/listen.ts';
import {
  hopcacheIn,
  IMPORT_LINE,
  importingWorkerIn,
  USUAL_WORKERS,
} from '../../publish/site-worker.ts';
import { fault, warning, type Finding } from '../finding.ts';
import type { Survey } from '../survey.ts';
import { whyUnshareable } from './sharing.ts';

/** Whether Hopcache starts at all. */

/** These take a scope of their own, for notifications. */
const PUSH_WORKERS = /firebase-messaging|onesignal/i;
const MAX_WORKERS = 10;

export function* switchedOff({
  root,
  folder,
  settings,
  isPublished,
  catalogue,
}: Survey): Iterable<Finding> {
  if (!folder && isPublished && root.protocol === 'http:' && !isLoopback(root.hostname)) {
    yield fault('insecure', {
      problem: 'Nothing is stored or shared, since browsers run no service worker over plain HTTP.',
      cure: 'Serve the site over HTTPS.',
    });
  }
  if (settings.isRemoved) {
    yield fault('switched-off', {
      problem: 'Nothing is stored or shared, since the site is published with "remove".',
      cure: 'Publish it without that.',
    });
  }
  if (catalogue && [...catalogue.records].some(({ mustRevalidate }) => mustRevalidate)) {
    yield warning('no-old-copies', {
      problem:
        'Pages stop opening once their lifetime has passed, since "mustRevalidate" forbids old copies.',
      cure: 'Take that out, or give a lifetime longer than any outage.',
    });
  }
}

export function* noScript(site: Survey): Iterable<Finding> {
  const { pages, isPublished, settings, catalogue } = site;
  const isForPublic = !settings.isLive || catalogue?.publicSite;
  const bare = pages.filter((each) => {
    if (each.page?.hasScript) return false;
    if (!isPublished) return typeOf(each).includes('xhtml');
    // Why a proxy with no public paths gives a page no script is told elsewhere.
    return isForPublic || !whyUnshareable(each);
  });
  if (bare.length === 0) return;
  yield fault('no-script', {
    problem:
      'A visitor who opens only these pages stores nothing, since they have no Hopcache script.',
    pages: bare.map(({ key }) => key),
    cure: settings.isStatic
      ? 'Run "hopcache build" last, after every tool that writes pages, and deploy its output.'
      : `Add <script type="module" src="/${OWN_PATHS.page}"></script> to them.`,
  });
}

/** The site's own workers, by path from its root, and whether each has Hopcache. */
async function workersOf(site: Survey, names: string[]): Promise<Map<string, boolean>> {
  const { root, read, folder, isPublished, targetOf } = site;
  const targets = names
    .flatMap((name) => (name === '' ? USUAL_WORKERS : PUSH_WORKERS.test(name) ? [] : name))
    .flatMap((name) =>
      URL.canParse(name, root) ? (targetOf(new URL(name, root).href) ?? []) : [],
    );
  const workers = new Map<string, boolean>();
  for (const target of [...new Set(targets)].slice(0, MAX_WORKERS)) {
    const name = target.slice(root.pathname.length).replace(/\?.*/s, '');
    const reply = await read(target).catch(() => undefined);
    if (name === OWN_PATHS.worker || reply?.status !== 200 || !typeOf(reply).includes('javascript'))
      continue;
    const named = site.options.worker ?? (folder && (await importingWorkerIn(folder.path)));
    const isOurs = isPublished
      ? /^.{0,20}self\.HOPCACHE=/.test(String(reply.body?.subarray(0, 64)))
      : folder !== undefined &&
        name === named &&
        (await hopcacheIn(folder.path, name)) !== undefined;
    workers.set(name, isOurs);
  }
  return workers;
}

export async function* otherWorker(site: Survey): AsyncIterable<Finding> {
  const registered = site.pages.map((page) => ({
    page,
    names: [page, ...site.loadedBy(page).flatMap(({ seen }) => seen ?? [])].flatMap(
      ({ registers }) => registers,
    ),
  }));
  const workers = await workersOf(
    site,
    registered.flatMap(({ names }) => names),
  );
  const [name] = [...workers].find(([, isOurs]) => !isOurs) ?? [];
  if (name === undefined) return;
  const { folder, settings } = site;
  const hasHopcache = folder && (await hopcacheIn(folder.path, name));
  yield fault('other-worker', {
    problem:
      'Nothing is shared, since the site registers a service worker of its own, and Hopcache gives way to it.',
    pages: registered.filter(({ names }) => names.length > 0).map(({ page }) => page.key),
    items: [`/${name}`],
    cure: settings.isLive
      ? 'Stop registering that worker, and stop serving its file.'
      : hasHopcache
        ? 'It has Hopcache in it, so name it.'
        : `Add ${IMPORT_LINE} to it. With vite-plugin-pwa or generateSW, set workbox: { importScripts: ['${OWN_PATHS.importedWorker}'] }.`,
    ...(!settings.isLive && !name.includes('/') && { config: { worker: name } }),
  });
}

export async function* noFallback({
  pages,
  settings,
  folder,
  root,
  read,
  loadedBy,
}: Survey): AsyncIterable<Finding> {
  const home = pages.find(({ key }) => key === '/');
  if (!home || settings.fallback !== undefined || settings.isLive) return;
  const isRouted = home.hasRouter || loadedBy(home).some(({ seen }) => seen?.hasRouter);
  const others = pages.filter(
    ({ key, record, size }) =>
      !/^\/((200|404|offline)\.html)?$/.test(key) && (record || size !== home.size),
  );
  const anywhere = folder
    ? undefined
    : await read(`${root.pathname}hopcache-check/route`).catch(() => undefined);
  const isAppHost = anywhere?.status === 200 && anywhere.body?.length === home.size;
  if (!isRouted || !(isAppHost || (others.length === 0 && home.page?.isShell))) return;
  yield fault('no-fallback', {
    problem:
      'Only the first address opens offline, since this is a single-page app with no fallback for its routes.',
    cure: 'Name the page that answers for them.',
    config: { fallback: '/', frame: false },
  });
}
