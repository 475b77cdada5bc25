import { DIRECT_HEADER } from '../../src/peer/origin/origin.ts';
import { BYPASS_STATUS, marked } from '../responses/cache-status.ts';
import { FROM_ORIGIN } from '../pages.ts';
import type { SiteUrls } from '../site-urls.ts';
import type { Uplink } from '../sources/uplink.ts';
import type { Answer, Job } from './job.ts';
import { UNSHARED, type ListedRoute } from './listed.ts';
import type { Live } from './live/assemble.ts';
import { blocksPages, type ThirdParties } from './third-party.ts';

export const isPrivate = ({ method, headers }: Request): boolean =>
  method !== 'GET' || headers.has('authorization') || headers.has(DIRECT_HEADER);

interface Parts {
  urls: SiteUrls;
  uplink: Uplink;
  listed: ListedRoute;
  live: Live | undefined;
  thirdParties: ThirdParties;
  /** The page that a single-page app's routes get when the origin is gone. */
  fallback: string | undefined;
}

/** Chooses a request's route. What is not shared goes to the network, and no peer hears of it. */
export class Router {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** What it declines, the browser fetches as if there were no worker. */
  matches(request: Request, url: URL): boolean {
    const { urls, uplink } = this.#parts;
    if (isPrivate(request) || !url.protocol.startsWith('http')) return false;
    if (urls.isUnknown) return request.mode === 'navigate' && urls.contains(url);
    if (urls.recordOf(url) || !urls.knows(url)) return true;
    if (urls.contains(url)) {
      return request.mode === 'navigate' || !urls.isLoaded || urls.isLive(url, request);
    }
    const isFetch = request.destination === '' && (!urls.isLoaded || uplink.isDown);
    return url.origin !== urls.root.origin && (blocksPages(request) || isFetch);
  }

  /** Undefined if it cannot be had. */
  readonly find = async (job: Job): Promise<Answer | undefined> => {
    const { urls, uplink, listed, live, thirdParties } = this.#parts;
    const { request, url, handler } = job;
    if (urls.isUnknown) {
      const response = await handler.fetch(request).catch(() => undefined);
      return response && { response };
    }
    const isPublic = live && urls.publicSite && urls.contains(url);
    const answer = await (isPublic ? live.publicCopies : listed).answer(job);
    if (answer && answer !== UNSHARED) return answer;
    if (!urls.contains(url)) {
      const response = await thirdParties.fetch(job).catch(() => undefined);
      return response && { response };
    }
    if (!answer) return undefined;
    if (live && urls.isLive(url, request))
      return live.route.answer({ ...job, url: urls.cleaned(url) });

    if (request.mode !== 'navigate') {
      return { response: marked(await handler.fetch(request), BYPASS_STATUS) };
    }
    const early = uplink.isDown ? await this.#fallback(job) : undefined;
    const response = early ? undefined : await uplink.unlessSilent(handler.fetch(request));
    if (!response) return early ?? this.#fallback(job);
    // An app's route is as good as shared, since the fallback stands for it.
    const isRoute = this.#parts.fallback !== undefined && response.ok;
    return { response: marked(response, BYPASS_STATUS), ...(isRoute && { from: FROM_ORIGIN }) };
  };

  async #fallback(job: Job): Promise<Answer | undefined> {
    const { urls, listed, fallback } = this.#parts;
    if (fallback === undefined) return undefined;
    const answer = await listed.answer({ ...job, url: new URL(`.${fallback}`, urls.root) });
    return answer === UNSHARED ? undefined : answer;
  }
}
