import {
  askProxy,
  LIVE_HEADERS,
  type ProxyStatus,
  type Question,
} from '../../../src/peer/origin/live-protocol.ts';
import { cacheNamesOf } from '../../../src/browser/store/wipe.ts';
import type { PublicKey } from '../../../src/content/keys.ts';
import type { Origin } from '../../../src/peer/origin/origin.ts';
import type { Uplink } from '../../sources/uplink.ts';

/** The name that the finding is kept under. */
const VISITOR_ENTRY = 'hopcache/visitor';

/**
 * Whether this browser is signed in to a live site. A worker cannot see cookies, so the proxy tells
 * it, and its last answer is kept for when the proxy is gone.
 */
export class Visitor {
  /** A path whose requests carried credentials. A cookie may be for one part of a site alone. */
  #personalAt: string | undefined;
  #loading: Promise<void> | undefined;
  #recheck: Promise<unknown> | undefined;
  readonly #root: URL;
  readonly #site: PublicKey;
  readonly #origin: Origin;
  readonly #uplink: Uplink;

  constructor(root: URL, site: PublicKey, origin: Origin, uplink: Uplink) {
    this.#root = root;
    this.#site = site;
    this.#origin = origin;
    this.#uplink = uplink;
  }

  get isPersonal(): boolean {
    return this.#personalAt !== undefined;
  }

  load(): Promise<void> {
    return (this.#loading ??= this.#inCache(async (cache, name) => {
      this.#personalAt = await (await cache.match(name))?.text();
    }));
  }

  /** Asks as the request itself would be sent. Undefined if the proxy does not answer. */
  async ask(
    url: URL,
    credentials: RequestCredentials,
    question: Question = 'stored',
  ): Promise<ProxyStatus | undefined> {
    await this.load();
    const status = await askProxy(this.#origin, this.#site, url, question, credentials).catch(
      () => undefined,
    );
    this.#uplink.note(status !== undefined);
    if (status?.isPersonal) await this.#set(url.pathname);
    else if (status && credentials !== 'omit' && url.pathname === this.#personalAt)
      await this.#set();
    return status;
  }

  /** Never rejects. `response` may be from the browser's HTTP cache, so it signs nobody out. */
  async note({ headers, url }: Response, { credentials }: Request): Promise<unknown> {
    const finding = credentials === 'omit' ? null : headers.get(LIVE_HEADERS.visitor);
    if (finding === 'personal') return this.#set(this.#personalAt ?? new URL(url).pathname);
    if (finding === null || this.#personalAt === undefined) return undefined;
    const place = new URL(this.#root.origin + this.#personalAt);
    return (this.#recheck ??= this.ask(place, 'include').finally(
      () => (this.#recheck = undefined),
    ));
  }

  async #set(path?: string): Promise<void> {
    if (path === this.#personalAt) return;
    this.#personalAt = path;
    await this.#inCache((cache, name) =>
      path === undefined ? cache.delete(name) : cache.put(name, new Response(path)),
    );
  }

  async #inCache(work: (cache: Cache, name: URL) => Promise<unknown>): Promise<void> {
    const root = this.#root;
    try {
      await work(await caches.open(cacheNamesOf(root).visitor), new URL(VISITOR_ENTRY, root));
    } catch {
      // With storage blocked, there is no stored copy to show by mistake either.
    }
  }
}
