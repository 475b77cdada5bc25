import { Route } from 'workbox-routing';
import { cacheNamesOf } from '../../src/browser/store/wipe.ts';
import { OWN_PATHS } from '../../src/content/paths.ts';
import type { SiteConfig } from '../../src/content/site-config.ts';
import { marked, OWN_STATUS } from '../responses/cache-status.ts';

/**
 * Hopcache's own scripts. Workbox's precache would download them all before the worker starts. Here
 * the mesh's follow once it controls the page, and the dialogs' after those.
 */
export class OwnFiles {
  readonly route: Route;
  /** What each URL is cached under. */
  readonly #keys = new Map<string, string>();
  readonly #downloads = new Map<string, Promise<Response>>();
  readonly #first: string[];
  readonly #early: string[] = [];
  readonly #optional = new Set<string>();
  readonly #root: URL;

  constructor(root: URL, files: SiteConfig['precache']) {
    this.#root = root;
    this.#first = [new URL(OWN_PATHS.page, root).href];
    for (const { url, revision, isFirst, isLast, isOptional } of files) {
      const { href } = new URL(url, root);
      if (isFirst) this.#first.push(href);
      if (isOptional) this.#optional.add(href);
      else if (!isLast) this.#early.push(href);
      this.#keys.set(href, revision ? `${href}?revision=${revision}` : href);
    }
    this.route = new Route(
      ({ url }) => this.#keys.has(url.origin + url.pathname),
      async ({ url }) => marked(await this.#open(url.origin + url.pathname), OWN_STATUS),
    );
  }

  /** A worker that replaces another must work offline at once. Rejects if a file cannot be had. */
  async install(isFirst: boolean): Promise<void> {
    if (isFirst) return void (await Promise.all(this.#first.map((url) => this.#keep(url))));
    const used = (await (await this.#cache()).keys()).map(({ url }) => url.replace(/\?.*/, ''));
    const urls = [...this.#keys.keys()].filter(
      (url) => !this.#optional.has(url) || used.includes(url),
    );
    await Promise.all(urls.map((url) => this.#keep(url)));
  }

  /** Deletes those of earlier workers. */
  async activate(): Promise<void> {
    const cache = await this.#cache();
    const keys = new Set(this.#keys.values());
    for (const request of await cache.keys())
      if (!keys.has(request.url)) await cache.delete(request);
  }

  /** All that the mesh may need in an outage. Never rejects. */
  async keepEarly(): Promise<void> {
    await Promise.allSettled(this.#early.map((url) => this.#keep(url)));
  }

  /** Never rejects. */
  async complete(): Promise<void> {
    await Promise.allSettled(this.#downloads.values());
    try {
      for (const url of await this.#missing()) await this.#keep(url);
    } catch {
      // The next check of the origin tries again.
    }
  }

  async #missing(): Promise<string[]> {
    const kept = new Set((await (await this.#cache()).keys()).map(({ url }) => url));
    return [...this.#keys].flatMap(([url, key]) =>
      kept.has(key) || this.#optional.has(url) ? [] : url,
    );
  }

  async #keep(url: string): Promise<void> {
    const response = await this.#open(url);
    if (!(await isOurs(url, response)))
      throw new Error(`${url} is not Hopcache's, but status ${response.status}.`);
  }

  async #open(url: string): Promise<Response> {
    const key = this.#keys.get(url) ?? url;
    const cache = await this.#cache().catch(() => undefined);
    const kept = await cache?.match(key, { ignoreVary: true });
    if (kept) return kept;
    const download = async (): Promise<Response> => {
      // A portal's page under a script's name may be in the HTTP cache.
      const answer = await fetch(url, { cache: 'no-cache' });
      const response = new Response(await answer.blob(), answer);
      if (await isOurs(url, response))
        await cache?.put(key, response.clone()).catch(() => undefined);
      return response;
    };
    const downloading =
      this.#downloads.get(url) ?? download().finally(() => this.#downloads.delete(url));
    this.#downloads.set(url, downloading);
    return (await downloading).clone();
  }

  #cache(): Promise<Cache> {
    return caches.open(cacheNamesOf(this.#root).ownFiles);
  }
}

async function isOurs(url: string, response: Response): Promise<boolean> {
  if (!response.ok) return false;
  if (url.endsWith('/')) return (await response.clone().text()).includes('<hopcache-');
  return /script/i.test(response.headers.get('content-type') ?? '');
}
