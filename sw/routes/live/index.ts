import { LIVE_HEADERS, openRecordHeader } from '../../../src/peer/origin/live-protocol.ts';
import { BYPASS_STATUS, cacheStatus, marked } from '../../responses/cache-status.ts';
import { delay, fetchUnlessSilent, keeperOf, type Answer, type Job } from '../job.ts';
import { notePage } from '../../responses/respond.ts';
import { keyOf, meshCopy, ownCopy } from './copies.ts';
import { adoptLive, keepResponse, keepUnsealed } from './keep.ts';

/** This browser's copy is fresh, but the proxy no longer has that version. */
const OUTDATED = 'outdated';

const isFailure = (response: Response | undefined): boolean =>
  !response || [502, 503, 504].includes(response.status);

const mayShare = ({ site, request }: Job): boolean =>
  request.credentials === 'omit' || !site.visitor.isPersonal;

/**
 * The way of a fetch on a proxied site, where no catalogue says what is public. A copy is used only
 * for a visitor with no credentials, and the rest goes to the proxy as it is.
 */
export async function answerLive(job: Job): Promise<Answer | undefined> {
  const { site } = job;
  await site.visitor.load();
  const early = mayShare(job) ? await freshCopy(job) : undefined;
  if (early && early !== OUTDATED) return early;

  const fetching = fetchUnlessSilent(job, early ? pastHttpCache(job.request) : job.request);
  // A proxy that was down a moment ago is still asked, but a copy does not wait long for it.
  const isDown = site.uplink.isUp === false;
  let response = await (isDown
    ? Promise.race([fetching, delay(site.config.originDelayMs)])
    : fetching);
  if (isFailure(response)) {
    if (response) keeperOf(job)(site.visitor.note(response, job.request));
    else keeperOf(job)(site.uplink.check());
    const copy = mayShare(job) ? await anyCopy(job, !isDown, !response) : undefined;
    if (copy) return copy;
    response = await fetching;
  }
  return response && fromProxy(job, response);
}

/** The browser's HTTP cache has the same outdated copy. A navigation must go as it is. */
const pastHttpCache = (request: Request): Request =>
  request.mode === 'navigate' ? request : new Request(request, { cache: 'no-cache' });

async function freshCopy(job: Job): Promise<Answer | typeof OUTDATED | undefined> {
  const { site, request, url } = job;
  const { store, leader, uplink, visitor, config } = site;
  const wantsNewest = ['no-cache', 'no-store', 'reload'].includes(request.cache);
  if (wantsNewest && uplink.isUp !== false) return undefined;
  const [held] = await Promise.all([store.sealed(keyOf(url)), leader.settled]);
  const isNearby = leader.isListedNearby({ path: keyOf(url), version: '' });
  if (!held?.isFresh && !isNearby && uplink.isUp !== false) return undefined;

  // A page or its data may be personal from one moment to the next, so the proxy is asked each time.
  const isPageOrData = request.mode === 'navigate' || request.destination === '';
  const isAsking = isPageOrData && uplink.isUp !== false;
  const status = isAsking ? await visitor.ask(url, request.credentials) : undefined;
  const isCurrent = status?.record && status.ageMs < status.record.ttlSeconds * 1000;
  if (!mayShare(job)) return undefined;

  const version = status?.record?.version;
  const isOutdated = status && held && version !== held.record.version;
  const own = isOutdated ? undefined : await ownCopy(job, 'cached');
  if (own) return own;
  if (uplink.isUp === false) return meshCopy(job, 'cached');
  const patienceMs = Math.max(config.originDelayMs, site.origin.latencyMs ?? 0);
  const isWorthAsking = isNearby && (!status || isCurrent);
  const near = isWorthAsking ? await meshCopy(job, 'cached', { version, patienceMs }) : undefined;
  return near ?? (isOutdated ? OUTDATED : undefined);
}

/** A peer with an uplink is no help if the proxy answers, and only the site behind it does not. */
async function anyCopy(
  job: Job,
  mayBeFresh: boolean,
  isCutOff: boolean,
): Promise<Answer | undefined> {
  const fresh = mayBeFresh && ((await ownCopy(job, 'cached')) ?? (await meshCopy(job, 'cached')));
  const relayed = fresh || (isCutOff && (await meshCopy(job, 'fresh')));
  return relayed || ((await ownCopy(job, 'stale')) ?? meshCopy(job, 'stale'));
}

async function fromProxy(job: Job, response: Response): Promise<Answer> {
  const { site, request, url } = job;
  const keepAlive = keeperOf(job);
  keepAlive(site.visitor.note(response, request));
  const isRedirect = response.redirected || response.type === 'opaqueredirect';
  if (isRedirect && mayShare(job)) keepAlive(adoptLive(site, url, keepAlive));
  const header = response.headers.get(LIVE_HEADERS.record);
  if (header === 'ask') keepAlive(keepUnsealed(site, response.clone(), keepAlive));
  const record = header ? await openRecordHeader(site.config.site, header) : undefined;
  if (!record) return { response: marked(response, BYPASS_STATUS) };

  const ageMs = 1000 * (Number(response.headers.get('age')) || 0);
  keepAlive(keepResponse(site, record, ageMs, response.clone(), keepAlive));
  const ttlMs = record.ttlSeconds * 1000;
  const isStale = /; detail=stale/.test(response.headers.get('cache-status') ?? '');
  const source = { detail: isStale ? 'stale' : 'origin', hops: 0, ageMs, ttlMs } as const;
  notePage(job, source);
  if (response.status === 200) site.notices.served(source.detail, record.size);
  if (response.redirected) return { response, detail: source.detail };
  const shown = new Response(response.body, response);
  shown.headers.set('cache-status', cacheStatus(source));
  // The browser's memory cache must come back to the worker, or it would outlast a sign-in.
  shown.headers.set('cache-control', 'no-cache');
  return { response: shown, detail: source.detail };
}
