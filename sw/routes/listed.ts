import { BACKGROUND_HEADER } from '../../src/browser/bridge/protocol.ts';
import type { Catalogues } from '../../src/browser/store/catalogues.ts';
import type { DocumentRow } from '../../src/browser/store/database.ts';
import { isPublicCopy, type DocumentRecord } from '../../src/content/record.ts';
import { documentPathOfUrl } from '../../src/content/paths.ts';
import { isLarge } from '../../src/peer/transfer/body.ts';
import type { Notices } from '../notices.ts';
import { answerFrom, blocksOf, wantedSpan } from '../responses/respond.ts';
import { redirectResponse, unsatisfiableResponse } from '../responses/response.ts';
import type { SiteUrls } from '../site-urls.ts';
import { delay } from '../delay.ts';
import type { CatalogueParts } from '../sources/catalogue-parts.ts';
import type { Changeover } from '../sources/changeover.ts';
import type { ListedSources } from '../sources/listed.ts';
import type { BlockRequest, KeepAlive, Source } from '../sources/source.ts';
import type { WorkerStore } from '../sources/store.ts';
import type { Uplink } from '../sources/uplink.ts';
import type { HostHeaders } from './host-headers.ts';
import type { Answer, Job } from './job.ts';
import { mayBeKept } from './plugins.ts';

/** The request is one for the origin after all. */
export const UNSHARED = 'unshared';
/** A large file is seldom whole in the HTTP cache, and is not worth a second download. */
const MAX_ADOPTED_BYTES = 4 * 1024 * 1024;
/** By then the browser has most likely loaded it, and has it in its HTTP cache. */
const ADOPT_AFTER_MS = 1000;
/** About an hour of speech. */
const MAX_PLAYED_BYTES = 64 * 1024 * 1024;

interface Parts {
  urls: SiteUrls;
  catalogues: Catalogues;
  catalogueParts: CatalogueParts;
  sources: ListedSources;
  store: WorkerStore;
  changeover: Changeover;
  /** Only a static host has headers of its own. */
  hostHeaders: HostHeaders | undefined;
  uplink: Uplink;
  notices: Notices;
}

/** Answers for the URLs that the catalogue lists. */
export class ListedRoute {
  /** Versions that the origin does not serve as they were signed, by path. */
  readonly #rewritten = new Map<string, string>();
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Undefined if the URL is listed, and cannot be had. */
  async answer(job: Job): Promise<Answer | typeof UNSHARED | undefined> {
    const { urls, hostHeaders } = this.#parts;
    const { request, url, keepAlive } = job;
    const record = await this.#recordFor(job);
    // A visitor does not wait for a part of the catalogue, and what they load is kept afterwards.
    if (!record && !urls.knows(url))
      keepAlive(delay(ADOPT_AFTER_MS).then(() => this.adopt(url, keepAlive)));
    if (!record || !(await mayBeKept(job, record))) return UNSHARED;
    const hasPolicies = request.mode === 'navigate' || request.destination.endsWith('worker');
    const secure =
      hasPolicies && record.status === 200 && urls.contains(url)
        ? hostHeaders?.prepare(url, record.version, keepAlive)
        : undefined;
    const answer = await this.#answerWithNewest(job, record);
    if (typeof answer === 'object') await secure?.(answer.response);
    return answer;
  }

  async #recordFor({ request, url }: Job): Promise<DocumentRecord | undefined> {
    const { urls, catalogues } = this.#parts;
    // A pin names a public copy by its very key, whatever query or language that holds.
    const isByKey = urls.publicSite && !url.search && request.headers.has(BACKGROUND_HEADER);
    const key = isByKey && urls.contains(url) ? documentPathOfUrl(url.pathname) : undefined;
    await (key ? catalogues.cover([key]) : urls.learn(url));
    return key ? catalogues.get(key) : urls.recordOf(url);
  }

  async #answerWithNewest(
    job: Job,
    record: DocumentRecord,
  ): Promise<Answer | typeof UNSHARED | undefined> {
    const { urls, uplink } = this.#parts;
    const answer = await this.#answerWith(job, record);
    if (answer !== 'different') return answer;
    // The origin may have had something different because there is a newer catalogue.
    await urls.learn(job.url);
    const newer = urls.recordOf(job.url);
    const second =
      newer && newer.version !== record.version ? await this.#answerWith(job, newer) : answer;
    if (second !== 'different') return second;
    if (newer && !uplink.hasNewKey && !uplink.isBehind) this.#noteRewritten(newer);
    return UNSHARED;
  }

  /** Moves a document from the HTTP cache into the store, so that a first visit is kept too. */
  async adopt(url: URL, keepAlive: KeepAlive): Promise<void> {
    const { urls, sources, hostHeaders, catalogueParts } = this.#parts;
    if (!urls.knows(url)) await catalogueParts.fetchFor(urls.pathsOf(url));
    const record = urls.recordOf(url);
    if (record?.status !== 200 || record.size > MAX_ADOPTED_BYTES) return;
    if (record.differs) return sources.keep({ record, first: 0, keepAlive });
    if (
      hostHeaders &&
      urls.contains(url) &&
      record.headers['content-type']?.startsWith('text/html')
    )
      keepAlive(hostHeaders.learn(url, record.version));
    const wanted = { record, first: 0, keepAlive };
    if ((await sources.adopt(wanted, urls.contains(url) ? url : undefined)) === 'rewritten')
      this.#noteRewritten(record);
  }

  /** The visitor has had their own answer. Its public copy follows, once the page has had its turn. */
  async keepRead({ differs }: DocumentRecord, url: URL, keepAlive: KeepAlive): Promise<void> {
    if (!differs) await delay(ADOPT_AFTER_MS);
    await this.adopt(url, keepAlive).catch(() => undefined);
  }

  /** An address that a script has shown. With no slash at its end, it may lead to the page. */
  async keepVisited(url: URL, keepAlive: KeepAlive, hasLed = false): Promise<void> {
    const { urls, sources, catalogueParts } = this.#parts;
    if (!urls.knows(url)) await catalogueParts.fetchFor(urls.pathsOf(url));
    const record = urls.recordOf(url);
    const { location } = record?.headers ?? {};
    if (location && !hasLed)
      return this.keepVisited(new URL(`.${location}`, urls.root), keepAlive, true);
    if (record?.status !== 200 || record.size > MAX_ADOPTED_BYTES) return;
    await sources.keep({ record, first: 0, keepAlive });
    await this.adopt(url, keepAlive);
  }

  async keepPlayed(url: URL, keepAlive: KeepAlive): Promise<void> {
    await this.#parts.urls.learn(url);
    const record = this.#parts.urls.recordOf(url);
    if (record && record.size <= MAX_PLAYED_BYTES)
      await this.#parts.sources.keep({ record, first: 0, keepAlive });
  }

  /** For a leader that was not yet listening. */
  repeatRewritten(): void {
    const { catalogues, notices } = this.#parts;
    const paths = [...this.#rewritten]
      .filter(([path, version]) => catalogues.get(path)?.version === version)
      .map(([path]) => path);
    if (paths.length > 0) notices.send({ type: 'rewritten', paths });
  }

  async #answerWith(job: Job, record: DocumentRecord): Promise<Answer | 'different' | undefined> {
    const { urls, catalogues, sources, changeover, notices } = this.#parts;
    const { request, handler, keepAlive } = job;
    if (record.headers.location !== undefined) {
      const search = isPublicCopy(record) ? '' : new URL(request.url).search;
      return { response: redirectResponse(record, urls.root, search) };
    }
    const isForVisitor = !request.headers.has(BACKGROUND_HEADER);
    const mayBeOld = isForVisitor && !job.refusesCopies;
    const isPage = request.mode === 'navigate';
    const isHeldBack = mayBeOld && (await changeover.holdsBack(record.path, isPage, keepAlive));
    const old = mayBeOld ? catalogues.superseded.rows.get(record.path) : undefined;
    const heldBack = old && isHeldBack ? await this.#superseded(job, old) : undefined;
    if (heldBack) return heldBack;

    const span = wantedSpan(request, record);
    if (span === 'unsatisfiable') return { response: unsatisfiableResponse(record) };
    const wanted: BlockRequest = {
      record,
      ...blocksOf(span),
      // A frame is seldom the leader, and a large document is not worth holding back in case it is.
      isNavigation: isPage && (request.destination === 'document' || !isLarge(record)),
      keepAlive,
      request,
      fetch: job.hasPlugins ? (url, init) => handler.fetch(new Request(url, init)) : undefined,
    };
    let lastResort: Answer | undefined;
    const openOld = old && (async () => (lastResort = await this.#superseded(job, old))?.from);
    const source = await sources.locate(wanted, job.refusesCopies ? 'never' : 'first', openOld);
    const isMissed = !source || source === lastResort?.from;
    if (isMissed && isForVisitor) notices.send({ type: 'missed', key: record.path });
    if (source && isMissed) return lastResort;
    if (typeof source !== 'object') return source;
    return answerFrom(request, wanted, source, {
      count: notices.served,
      async resume(first) {
        const next = await sources.locate({ ...wanted, first, isNavigation: false }, 'first');
        return next === 'different' ? undefined : next;
      },
    });
  }

  /** By its own record, since it has another length. Nobody else has it, so it cannot be resumed. */
  async #superseded(
    { request, keepAlive }: Job,
    row: DocumentRow,
  ): Promise<(Answer & { from: Source }) | undefined> {
    const { store, notices } = this.#parts;
    const span = wantedSpan(request, row.record);
    if (span === 'unsatisfiable') return undefined;
    const wanted = { record: row.record, ...blocksOf(span), keepAlive };
    const from = await store.openAsStale(row, wanted.first);
    const reading = { count: notices.served, resume: async () => undefined };
    return from && { ...answerFrom(request, wanted, from, reading), from };
  }

  #noteRewritten({ path, version, retired }: DocumentRecord): void {
    if (retired) return;
    this.#rewritten.set(path, version);
    this.#parts.notices.send({ type: 'rewritten', paths: [path] });
  }
}
