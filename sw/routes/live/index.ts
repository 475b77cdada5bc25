import type { PublicKey } from '../../../src/content/keys.ts';
import type { DocumentRecord } from '../../../src/content/record.ts';
import type { FetchRequest } from '../../../src/core/fetch/plan.ts';
import {
  clearsCopies,
  LIVE_HEADERS,
  openRecordHeader,
} from '../../../src/peer/origin/live-protocol.ts';
import type { Origin } from '../../../src/peer/origin/origin.ts';
import { WANT } from '../../../src/core/terminal/packet.ts';
import type { Notices } from '../../notices.ts';
import { BYPASS_STATUS, cacheStatus, marked } from '../../responses/cache-status.ts';
import { answerFrom } from '../../responses/respond.ts';
import { redirectResponse } from '../../responses/response.ts';
import type { SiteUrls } from '../../site-urls.ts';
import type { Fetcher } from '../../sources/fetcher.ts';
import type { Leader } from '../../sources/leader.ts';
import type { Source } from '../../sources/source.ts';
import type { WorkerStore } from '../../sources/store.ts';
import type { Uplink } from '../../sources/uplink.ts';
import type { Answer, Job } from '../job.ts';
import { keyOf, type LiveCopies } from './copies.ts';
import { asPublic, examine } from './from-proxy.ts';
import type { PublicUrls } from './public-urls.ts';
import type { Visitor } from './visitor.ts';

interface Parts {
  root: URL;
  urls: SiteUrls;
  site: PublicKey;
  fetcher: Fetcher;
  store: WorkerStore;
  leader: Leader;
  origin: Origin;
  uplink: Uplink;
  visitor: Visitor;
  copies: LiveCopies;
  publicUrls: PublicUrls;
  notices: Notices;
}

/** The first step of a fetch on a live site, where no catalogue says what is public or current. */
interface FirstStep {
  copies: FetchRequest['copies'];
  /** The proxy's version, if it was asked. */
  version?: string | undefined;
  /** This browser's copy is of a version that the proxy no longer has. */
  isOutdated?: boolean | undefined;
}

const isAllowed = ({ detail, record }: Source): boolean =>
  record !== undefined && !(detail === 'stale' && record.mustRevalidate);

/** Answers for a proxied site. Unless it has public paths, only a visitor with no credentials gets a copy. */
export class LiveRoute {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async answer(job: Job): Promise<Answer | undefined> {
    const { fetcher, store, leader, uplink, visitor, publicUrls } = this.#parts;
    const { request, handler, keepAlive } = job;
    const path = keyOf(job.url);
    const { copies, version, isOutdated } = await this.#firstStep(job);
    const mayUseCopy = copies !== 'never';
    const [isPublic, own] = await Promise.all([
      mayUseCopy && publicUrls.has(job.url, request),
      mayUseCopy ? store.sealed(path) : undefined,
    ]);
    const hasCopy = own !== undefined && (own.isFresh || !own.record.mustRevalidate);
    const isNavigation = request.mode === 'navigate';
    let hasFailed = false;
    let errorPage: Response | undefined;
    const fetched = await fetcher.run<Response>(
      { copies, size: 0, mustRevalidate: false },
      {
        mayBeNearby: () => isPublic && leader.isListedNearby({ path, version: '' }),
        // Once the proxy has failed, any version is better than none.
        sought: () =>
          isPublic && this.#mayShare(job)
            ? {
                record: { path, version: hasFailed ? undefined : version },
                first: 0,
                isNavigation,
                request,
              }
            : undefined,
        accepts: (copy) => isAllowed(copy) && this.#mayShare(job),
        store: async (mayBeExpired) => {
          const held = this.#mayShare(job) ? await store.sealed(path) : undefined;
          if (!held || !(mayBeExpired || (held.isFresh && (hasFailed || !isOutdated))))
            return undefined;
          const source = await store.open({ record: held.record, first: 0 });
          const copy = source && { ...source, record: held.record };
          return copy && isAllowed(copy) ? copy : undefined;
        },
        async origin(_signal, onSlow) {
          // The browser's HTTP cache has the same outdated copy. A navigation must go as it is.
          const sent =
            isOutdated && !isNavigation ? new Request(request, { cache: 'no-cache' }) : request;
          const fetching = uplink.unlessSilent(handler.fetch(sent));
          const examining = fetching.then(
            (response) => response && examine(response, hasCopy, uplink),
          );
          if (hasCopy) uplink.watchPace(examining, true, onSlow);
          const [response, finding] = await Promise.all([fetching, examining]);
          if (response && finding === 'sound') return response;
          hasFailed = true;
          errorPage = finding === 'broken' ? undefined : response;
          keepAlive(response ? visitor.note(response, request) : uplink.check());
          return finding === 'trouble' ? 'unavailable' : 'nothing';
        },
        // It is stored for next time.
        late: (response) =>
          keepAlive(
            this.#fromProxy(job, response)
              .then((answer) => answer.response.body?.cancel())
              .catch(() => undefined),
          ),
      },
    );
    if (typeof fetched !== 'object') return errorPage && this.#fromProxy(job, errorPage);
    if ('origin' in fetched) return this.#fromProxy(job, fetched.origin);
    if (fetched.isOwn) store.used(path);
    const answer = this.#fromCopy(job, fetched.copy);
    return this.#parts.urls.publicSite ? asPublic(answer) : answer;
  }

  #mayShare({ request }: Job): boolean {
    const { urls, visitor } = this.#parts;
    return urls.publicSite !== undefined || request.credentials === 'omit' || !visitor.isPersonal;
  }

  async #firstStep(job: Job): Promise<FirstStep> {
    const { urls, store, leader, uplink, visitor } = this.#parts;
    const { request, url } = job;
    await visitor.load();
    if (!this.#mayShare(job) || job.refusesCopies) return { copies: 'never' };
    if (uplink.isDown) return { copies: 'first' };
    if (urls.publicSite || ['no-cache', 'no-store', 'reload'].includes(request.cache))
      return { copies: 'after-origin' };
    const [held] = await Promise.all([store.sealed(keyOf(url)), leader.settled]);
    const isNearby = leader.isListedNearby({ path: keyOf(url), version: '' });
    if (!held?.isFresh && !isNearby) return { copies: 'after-origin' };

    // A page or its data may be personal from one moment to the next, so the proxy is asked each time.
    const isPageOrData = request.mode === 'navigate' || request.destination === '';
    const status = isPageOrData ? await visitor.ask(url, request.credentials) : undefined;
    if (!this.#mayShare(job)) return { copies: 'never' };
    const version = status?.record?.version;
    const isOutdated = status && held && version !== held.record.version;
    const isCurrent = !status || (status.record && status.ageMs < status.record.ttlSeconds * 1000);
    const hasCopy = (held?.isFresh && !isOutdated) || (isNearby && isCurrent);
    return { copies: hasCopy ? 'first' : 'after-origin', version, isOutdated };
  }

  #fromCopy({ request, keepAlive }: Job, source: Source): Answer {
    const { root, leader, origin, publicUrls, notices } = this.#parts;
    const record = source.record as DocumentRecord;
    if (record.headers.location !== undefined) {
      void source.blocks.return(undefined);
      publicUrls.noteRedirect(new URL(record.headers.location, root));
      return { response: redirectResponse(record, root, '') };
    }
    return answerFrom(request, { record, first: 0, keepAlive }, source, {
      count: notices.served,
      async resume(first) {
        const rest = await leader.search({ record, first }, { want: WANT.anyCopy });
        if (rest) return rest;
        const blocks = await origin.document(record, { first });
        return typeof blocks === 'string' ? undefined : { ...source, detail: 'origin', blocks };
      },
    });
  }

  async #fromProxy(job: Job, response: Response): Promise<Answer> {
    const { site, urls, visitor, copies, notices } = this.#parts;
    const { request, url, keepAlive } = job;
    keepAlive(visitor.note(response, request));
    const isRedirect = response.redirected || response.type === 'opaqueredirect';
    if (urls.publicSite && (response.ok || isRedirect))
      keepAlive(copies.adopt(url, keepAlive, 'current'));
    else if (isRedirect && this.#mayShare(job)) keepAlive(copies.adopt(url, keepAlive));
    else if (isRedirect) keepAlive(copies.look(url));
    if (clearsCopies(response.headers.get('clear-site-data'))) keepAlive(copies.clear());
    const header = response.headers.get(LIVE_HEADERS.record);
    if (header === 'ask') keepAlive(copies.keepUnsealed(response.clone(), keepAlive));
    const record = header ? await openRecordHeader(site, header) : undefined;
    if (!record) return { response: marked(response, BYPASS_STATUS) };

    const ageMs = 1000 * (Number(response.headers.get('age')) || 0);
    keepAlive(copies.keepResponse(record, ageMs, response.clone(), keepAlive));
    const ttlMs = record.ttlSeconds * 1000;
    const isStale = /; detail=stale/.test(response.headers.get('cache-status') ?? '');
    const from = { detail: isStale ? 'stale' : 'origin', hops: 0, ageMs, ttlMs } as const;
    if (response.status === 200) notices.served(from.detail, record.size);
    if (response.redirected) return { response, from };
    const shown = new Response(response.body, response);
    shown.headers.set('cache-status', cacheStatus(from));
    // The browser's memory cache must come back to the worker, or it would outlast a sign-in.
    shown.headers.set('cache-control', 'no-cache');
    return { response: shown, from };
  }
}
