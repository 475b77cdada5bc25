import { withoutFragment } from '../../src/browser/bridge/frame-host.ts';
import type { SiteConfig } from '../../src/content/site-config.ts';
import type { Leader } from '../sources/leader.ts';
import { forOwnFrame, hostResponse, mayBeFramed, optsOut } from './host-page.ts';
import type { Pages } from '../pages.ts';
import { Rebounds } from './rebounds.ts';

declare const self: ServiceWorkerGlobalScope;

/** A host asks for its page as soon as it is parsed. One that has not by now never will. */
const HOLD_MS = 10_000;

interface Held {
  url: string;
  page: Response;
  hostId: string;
}

/**
 * Answers a top-level navigation with the host. The page is found first, while the tab's last
 * document still has its links, and is held until the new host's frame asks for it.
 */
export class Hosting {
  readonly #root: URL;
  readonly #pages: Pages;
  readonly #leader: Leader;
  readonly #frame: SiteConfig['frame'];
  readonly #held = new Set<Held>();
  readonly #unframed = new Set<string>();
  readonly #rebounds = new Rebounds();

  constructor(root: URL, pages: Pages, leader: Leader, frame: SiteConfig['frame']) {
    this.#root = root;
    this.#pages = pages;
    this.#leader = leader;
    this.#frame = frame;
  }

  unframeOnce(url: string): void {
    this.#unframed.add(withoutFragment(url));
  }

  /** The page that was found for a host, if this is its frame asking. */
  claim({ request, resultingClientId }: FetchEvent): Response | undefined {
    if (request.destination !== 'iframe') return undefined;
    const url = withoutFragment(request.url);
    const held = [...this.#held].findLast((each) => each.url === url);
    if (!held) return undefined;
    this.#held.delete(held);
    this.#pages.inherit(resultingClientId, held.hostId);
    return held.page;
  }

  /** A host for `page`, or else `page` itself. */
  async answer({ request, resultingClientId }: FetchEvent, page: Response): Promise<Response> {
    const root = this.#root;
    if (!this.#frame) return page;
    if (request.destination !== 'document') return forOwnFrame(page);
    const url = withoutFragment(request.url);
    // Where no host can step in, a page that leaves its frame shows as one that asks for itself.
    const isLeavingFrame = request.referrer === url && request.cache === 'default';
    if (this.#unframed.delete(url) || isLeavingFrame) return page;
    if (await this.#rebounds.isLooping(url, request)) return page;
    if (!mayBeFramed(page) || !(await this.#isWorthIt(url)) || (await optsOut(page))) return page;

    const held = { url, page: forOwnFrame(page), hostId: resultingClientId };
    this.#held.add(held);
    this.#rebounds.hosted(url, request, resultingClientId);
    setTimeout(() => {
      if (this.#held.delete(held)) held.page.body?.cancel().catch(() => undefined);
    }, HOLD_MS);
    return hostResponse(root, request.url, page);
  }

  /** A tab that reloads keeps its host, since its history is the host's work. */
  async #isWorthIt(url: string): Promise<boolean> {
    await this.#leader.settled;
    if (this.#frame === 'always' || this.#leader.hasCompany) return true;
    const open = (await self.clients.matchAll()).filter(
      (each) => withoutFragment(each.url) === url,
    );
    return open.some(({ frameType }) => frameType === 'nested');
  }
}
