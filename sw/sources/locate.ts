import type { Want } from '../../src/core/terminal/packet.ts';
import { started } from '../../src/content/blocks.ts';
import { headStartMs, ORIGIN_FIRST } from './head-start.ts';
import { Race } from './race.ts';
import type { Site } from '../site.ts';
import type { BlockRequest, Source } from './source.ts';

/** Once a holder has answered, the next source is held back for up to this much longer. */
const PROMISE_MS = 2000;

/** An origin that is asked first and answers within this time spares the mesh a search. */
const ORIGIN_ALONE_MS = 30;

/** The origin is up, and no longer serves what the record states. */
export const DIFFERENT = 'different';

/** The way of a fetch, from this browser's store to an expired copy. Undefined if all fail. */
export async function locate(
  site: Site,
  wanted: BlockRequest,
): Promise<Source | typeof DIFFERENT | undefined> {
  const { store } = site;
  const { path } = wanted.record;
  const own = store.mayHold(path) ? await store.open(wanted) : undefined;
  const source = own?.detail === 'local' ? own : await locateElsewhere(site, wanted, own);
  if (own && source === own) site.notices.used(path);
  return source;
}

async function locateElsewhere(
  site: Site,
  wanted: BlockRequest,
  expired: Source | undefined,
): Promise<Source | typeof DIFFERENT | undefined> {
  const race = new Race();
  let isPromised = false;
  const search = (want: Want): Promise<void> =>
    race.enter(site.leader.search(wanted, want, () => (isPromised = true)));
  const giveHeadStart = async (ms = site.config.originDelayMs): Promise<void> => {
    await race.wait(race.exhausted, ms);
    // A page's searches queue behind each other, so this one's turn may come while others are answered.
    const isMeshBusy = (): boolean => performance.now() - site.leader.answeredAt < ms;
    for (let waitedMs = ms; waitedMs < PROMISE_MS; waitedMs += ms) {
      if (isPromised || race.winner || !isMeshBusy()) break;
      await race.wait(race.exhausted, ms);
    }
    if (isPromised) await race.wait(race.exhausted, PROMISE_MS);
    isPromised = false;
  };

  await site.leader.settled;
  const headStart = headStartMs({
    delayMs: site.config.originDelayMs,
    isListed: site.leader.mayBeNearby(wanted.record),
    isOriginDown: site.uplink.isUp === false,
    latencyMs: site.origin.latencyMs ?? site.leader.latencyMs,
    size: wanted.record.size,
  });
  if (headStart !== ORIGIN_FIRST) {
    void search('cached');
    await giveHeadStart(headStart);
    if (race.winner) return race.winner;
  }

  const download = new AbortController();
  let isDifferent = false;
  const origin = race.enter(
    fromOrigin(site, wanted, expired, download.signal).then((answer) => {
      isDifferent = answer === DIFFERENT;
      return answer === DIFFERENT ? undefined : answer;
    }),
  );
  wanted.keepAlive(origin);
  // The origin no longer has a retired document, but a peer may.
  const isOpen = (): boolean => !race.winner && (!isDifferent || wanted.record.retired === true);
  if (headStart === ORIGIN_FIRST) {
    await race.wait(origin, ORIGIN_ALONE_MS);
    if (isOpen()) void search('cached');
    if (isOpen()) await giveHeadStart();
  }
  // An origin that was down a moment ago is still asked, but nothing waits for it.
  if (site.uplink.isUp !== false) await race.wait(origin);

  if (isOpen() && !isDifferent) {
    void search('fresh');
    await giveHeadStart();
  }
  if (isOpen() && !wanted.record.mustRevalidate) {
    const own = expired ?? (await site.store.open(wanted));
    void (own ? race.enter(own) : search('stale'));
  }
  if (isOpen()) await race.wait(race.exhausted);

  // After an expired copy, the origin's answer is still worth having for next time.
  const winner = race.winner as Source | undefined;
  if (winner?.detail === 'peer' || winner?.detail === 'relay') download.abort();
  return winner ?? (isDifferent ? DIFFERENT : undefined);
}

export async function fromOrigin(
  site: Site,
  wanted: BlockRequest,
  expired?: Source,
  signal?: AbortSignal,
): Promise<Source | typeof DIFFERENT | undefined> {
  const { origin, uplink, store, leader, config } = site;
  const { record, first, end, fetch } = wanted;
  const isHeld = expired !== undefined;
  // A static host's validators are not ours, so its catalogue vouches for a copy in their place.
  const isVouchedByCatalogue = isHeld && config.isStatic && (await uplink.check());
  if (isHeld && config.isStatic && !isVouchedByCatalogue && !uplink.hasNewKey) return undefined;
  const isCurrent = (): boolean => site.catalogues.get(record.path)?.version === record.version;
  const options = { first, end, isHeld, signal, fetch, mayBeRewritten: config.isStatic };
  const answer =
    isVouchedByCatalogue && isCurrent() ? 'unchanged' : await origin.document(record, options);
  if (origin.latencyMs !== undefined) leader.rememberLatency(origin.latencyMs);
  if (signal?.aborted) return undefined;
  if (answer === 'different')
    return (await uplink.checkAnew()) || uplink.hasNewKey ? DIFFERENT : undefined;
  uplink.note(answer !== 'down');
  if (answer === 'down') return undefined;

  const vouched = { detail: 'origin', hops: 0, ageMs: 0, ttlMs: record.ttlSeconds * 1000 } as const;
  if (answer !== 'unchanged') {
    return {
      ...vouched,
      blocks: await started(store.keeping(wanted, answer)),
    };
  }
  wanted.keepAlive(store.renew(record));
  // Opened again, as the expired copy may have been served meanwhile and has only one reader.
  const renewed = await store.open(wanted);
  return renewed && { ...vouched, blocks: renewed.blocks, isRevalidated: true };
}
