import { askWorker } from '../ask-worker.ts';
import { isPlainClick, linkOf } from './platform.ts';

/** The browser has begun to read the blob well before this. */
const BLOB_LIFE_MS = 60_000;

/** Browsers fetch a `download` link past the worker, so it would fail with the origin gone. */
export function routeDownloads(view: Window, root: URL): void {
  view.addEventListener('click', (click) => {
    const link = linkOf(click);
    if (!link?.hasAttribute('download') || !isPlainClick(click)) return;
    if (!link.href.startsWith(root.href)) return;
    click.preventDefault();
    void save(link.href, link.download, view);
  });
}

/** Saves a file under `name`, or its own. If nobody has it, `view` shows the offline page. */
export async function save(url: string, name: string, view: Window): Promise<void> {
  const description = await askWorker(window, { hopcache: 'describe', url });
  if (!description?.isShared) return startDownload(url, name);
  try {
    const response = await fetch(url);
    if (!response.ok) return view.location.assign(url);
    const blobUrl = URL.createObjectURL(await response.blob());
    startDownload(blobUrl, name || fileNameOf(url));
    setTimeout(() => URL.revokeObjectURL(blobUrl), BLOB_LIFE_MS);
  } catch {
    // The body broke off. The browser tries the origin, and tells the visitor how that went.
    startDownload(url, name);
  }
}

export function fileNameOf(url: string): string {
  const name = new URL(url).pathname.replace(/.*\//, '');
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** The link is in no document, so no listener hears its click. */
function startDownload(href: string, download: string): void {
  Object.assign(document.createElement('a'), { href, download }).click();
}
