import { BACKGROUND_HEADER } from '../../../src/browser/bridge/protocol.ts';
import type { DocumentRecord } from '../../../src/content/record.ts';
import {
  clearsCopies,
  LIVE_HEADERS,
  PERSONAL_PATIENCE,
} from '../../../src/peer/origin/live-protocol.ts';
import type { Origin } from '../../../src/peer/origin/origin.ts';
import { delay } from '../../delay.ts';
import { BYPASS_STATUS, marked } from '../../responses/cache-status.ts';
import type { SiteUrls } from '../../site-urls.ts';
import type { Uplink } from '../../sources/uplink.ts';
import type { Answer, Job } from '../job.ts';
import { UNSHARED, type ListedRoute } from '../listed.ts';
import type { LiveCopies } from './copies.ts';
import { asPublic, examine, isStandIn } from './from-proxy.ts';
import type { Visitor } from './visitor.ts';

/** An origin that was down when last asked gets this long to show that it is back. */
const SECOND_CHANCE_MS = 500;
/** In timeouts. Whoever reloads wants their own page, however slow it is. */
const RELOAD_PATIENCE = 15;

interface Parts {
  urls: SiteUrls;
  listed: ListedRoute;
  origin: Origin;
  uplink: Uplink;
  visitor: Visitor;
  copies: LiveCopies;
}

/** A script that asks for JSON must not get the page that has the same address. */
function accepts({ headers }: Request, record: DocumentRecord): boolean {
  const accept = headers.get('accept') ?? '*/*';
  const type = record.headers['content-type']?.replace(/;.*/, '') ?? '';
  return [type, type.replace(/\/.*/, '/*'), '*/*'].some((each) => accept.includes(each));
}

/** Answers for the listed URLs of a live site. Where a visitor's own answer may differ, that comes first. */
export class PublicCopies {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Undefined if the URL is listed, and cannot be had. */
  async answer(job: Job): Promise<Answer | typeof UNSHARED | undefined> {
    const { urls, listed, uplink, visitor } = this.#parts;
    const { request, url } = job;
    if (request.headers.has(BACKGROUND_HEADER)) return listed.answer(job);
    await Promise.all([urls.learn(url), visitor.load()]);
    const record = urls.recordOf(url);
    if (!record) return listed.answer(job);
    const isOwn = record.differs || (visitor.isPersonal && !uplink.isDown);
    const wantsNewest =
      ['no-cache', 'no-store', 'reload'].includes(request.cache) && !uplink.isDown;
    return isOwn || wantsNewest ? this.#originFirst(job, record) : listed.answer(job);
  }

  async #originFirst(job: Job, record: DocumentRecord): Promise<Answer | undefined> {
    const { listed, origin, uplink, visitor } = this.#parts;
    const { request, handler, keepAlive } = job;
    const isPersonal = visitor.isPersonal || record.differs === 'surely';
    const isReload = request.mode === 'navigate' && ['no-cache', 'reload'].includes(request.cache);
    const patience = isReload ? RELOAD_PATIENCE : isPersonal ? PERSONAL_PATIENCE : 1;
    const patienceMs = uplink.isDown ? SECOND_CHANCE_MS : patience * origin.timeoutMs;
    const fetching = uplink.unlessSilent(handler.fetch(request));
    const sound = fetching.then(async (response) => {
      const finding = response && (await examine(response, true, uplink));
      if (!response || (finding === 'sound') === uplink.isDown) keepAlive(uplink.check());
      return finding === 'sound' ? response : undefined;
    });
    const own = await Promise.race([sound, delay(patienceMs)]);
    if (own) return this.#fromOrigin(job, record, own);

    const searching = accepts(request, record) ? listed.answer(job) : Promise.resolve(undefined);
    const first = await Promise.race([
      searching,
      sound.then(async (late) => late ?? (await searching)),
    ]);
    if (first instanceof Response) {
      void searching.then((copy) =>
        typeof copy === 'object' ? copy.response.body?.cancel() : undefined,
      );
      return this.#fromOrigin(job, record, first);
    }
    if (typeof first === 'object') {
      void fetching.then((late) => late?.body?.cancel()).catch(() => undefined);
      return record.differs ? asPublic(first) : first;
    }
    // The site's own error page says more than ours, though a portal's does not.
    const last = uplink.isDown ? undefined : await fetching;
    const isSites = last && (last.headers.has(LIVE_HEADERS.visitor) || (await sound));
    return isSites ? { response: marked(last, BYPASS_STATUS) } : undefined;
  }

  #fromOrigin(job: Job, record: DocumentRecord, response: Response): Answer {
    const { listed, visitor, copies } = this.#parts;
    const { request, url, keepAlive } = job;
    keepAlive(visitor.note(response, request));
    keepAlive(listed.keepRead(record, url, keepAlive));
    if (clearsCopies(response.headers.get('clear-site-data'))) keepAlive(copies.clear());
    const isPublic = isStandIn(response);
    const ageMs = isPublic ? 1000 * Number(response.headers.get('age')) : 0;
    const answer = {
      response: marked(response, BYPASS_STATUS),
      from: { detail: 'origin', hops: 0, ageMs } as const,
    };
    return isPublic ? asPublic(answer) : answer;
  }
}
