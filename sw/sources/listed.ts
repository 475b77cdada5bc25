import type { Catalogues } from '../../src/browser/store/catalogues.ts';
import { started } from '../../src/content/blocks.ts';
import { BLOCK_BYTES, isPublicCopy } from '../../src/content/record.ts';
import type { FetchRequest, Miss } from '../../src/core/fetch/plan.ts';
import type { Origin } from '../../src/peer/origin/origin.ts';
import type { Fetcher } from './fetcher.ts';
import type { Leader } from './leader.ts';
import type { BlockRequest, Source } from './source.ts';
import type { WorkerStore } from './store.ts';
import type { Uplink } from './uplink.ts';

/** A late answer of the origin's is read to its end for next time, up to this size. */
const MAX_LATE_BYTES = 16 * BLOCK_BYTES;

interface Parts {
  fetcher: Fetcher;
  store: WorkerStore;
  leader: Leader;
  origin: Origin;
  uplink: Uplink;
  catalogues: Catalogues;
  /** The host is a plain file server: it knows no version, and may rewrite what it serves. */
  isStatic: boolean;
}

/** The sources of a document that the catalogue lists. */
export class ListedSources {
  readonly #parts: Parts;
  /** The versions that the origin is still sending, though an old copy has been served for them. */
  readonly #lagging = new Set<string>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /**
   * `different`: the origin is up, and no longer serves what the record states. `superseded` opens
   * the last resort, if there is one.
   */
  async locate(
    wanted: BlockRequest,
    copies: FetchRequest['copies'],
    superseded?: () => Promise<Source | undefined>,
  ): Promise<Source | 'different' | undefined> {
    const { fetcher, store, leader, uplink } = this.#parts;
    const { record } = wanted;
    const mustRevalidate = record.mustRevalidate === true;
    let own: Source | undefined;
    let isDifferent = false;
    const fetched = await fetcher.run(
      { copies, size: record.size, mustRevalidate, hasSuperseded: superseded !== undefined },
      {
        superseded,
        mayBeNearby: () => leader.mayBeNearby(record),
        sought: () => wanted,
        async store(mayBeExpired) {
          if (mayBeExpired || store.mayHold(record.path)) own ??= await store.open(wanted);
          return mayBeExpired || own?.detail === 'local' ? own : undefined;
        },
        origin: async (signal, onSlow) => {
          const hasOldCopy = !mustRevalidate && Boolean(own ?? superseded);
          if (hasOldCopy && this.#lagging.has(record.version)) return 'nothing';
          const options = { isHeld: own !== undefined, isWhole: hasOldCopy, signal };
          const fetching = this.#fromOrigin(wanted, options);
          const ended = fetching.catch(() => undefined);
          wanted.keepAlive(ended);
          uplink.watchPace(fetching, hasOldCopy, () => {
            this.#lagging.add(record.version);
            void ended.then(() => this.#lagging.delete(record.version));
            onSlow();
          });
          const answer = await fetching;
          isDifferent = answer === 'different';
          // The origin no longer has a retired document, or not yet this release, but a peer may.
          return isDifferent && (record.retired || uplink.isBehind) ? 'unavailable' : answer;
        },
        late: ({ blocks }: Source) =>
          wanted.keepAlive(
            record.size <= MAX_LATE_BYTES ? drain(blocks) : blocks.return(undefined),
          ),
      },
    );
    if (typeof fetched !== 'object') return isDifferent ? 'different' : undefined;
    if ('origin' in fetched) return fetched.origin;
    if (fetched.isOwn) store.used(record.path);
    return fetched.copy;
  }

  /** Stores a document that a page has loaded. With `cachedAt`, the HTTP cache is tried first. */
  async adopt(wanted: BlockRequest, cachedAt: URL | undefined): Promise<'rewritten' | undefined> {
    const { store, origin, isStatic: isGathered } = this.#parts;
    if (await store.open(wanted)) return undefined;
    const cached = cachedAt && ({ url: cachedAt, cache: 'force-cache' } as const);
    let blocks = await origin.document(wanted.record, { ...cached, isGathered });
    if (blocks === 'different' && (isGathered || isPublicCopy(wanted.record))) {
      // The HTTP cache may only have been out of date.
      blocks = await origin.document(wanted.record, { isGathered });
      if (blocks === 'different' && isGathered) return 'rewritten';
    }
    if (typeof blocks !== 'string') await store.keep(wanted, blocks);
    return undefined;
  }

  /** Gets a document that nobody is waiting for, unless it is stored. */
  async keep(wanted: BlockRequest): Promise<void> {
    if (await this.#parts.store.open(wanted)) return;
    const source = await this.locate(wanted, 'first');
    if (typeof source === 'object') await drain(source.blocks);
  }

  async #fromOrigin(
    wanted: BlockRequest,
    { isHeld, isWhole, signal }: { isHeld: boolean; isWhole: boolean; signal: AbortSignal },
  ): Promise<Source | Miss> {
    const { origin, uplink, store, leader, catalogues, isStatic } = this.#parts;
    const { record, first, end, fetch } = wanted;
    // A static host's validators are not ours, so its catalogue vouches for a copy in their place.
    const isVouchedByCatalogue = isHeld && isStatic && (await uplink.check());
    if (isHeld && isStatic && !isVouchedByCatalogue && !uplink.hasNewKey) return 'nothing';
    const isUnchanged =
      isVouchedByCatalogue &&
      !uplink.isBehind &&
      catalogues.get(record.path)?.version === record.version;
    // A text that breaks off cannot be mended from an old copy once a part has been given out.
    const options = { first, end, isHeld, signal, fetch, isGathered: isStatic || isWhole };
    const answer = isUnchanged ? 'unchanged' : await origin.document(record, options);
    if (origin.latencyMs !== undefined) leader.rememberLatency(origin.latencyMs);
    if (signal.aborted) return 'nothing';
    if (answer === 'different')
      return (await uplink.checkAnew()) || uplink.hasNewKey ? answer : 'nothing';
    uplink.note(answer !== 'down');
    if (answer === 'down') return 'nothing';
    const vouched = {
      detail: 'origin',
      hops: 0,
      ageMs: 0,
      ttlMs: record.ttlSeconds * 1000,
    } as const;
    if (answer !== 'unchanged')
      return { ...vouched, blocks: await started(store.keeping(wanted, answer)) };
    wanted.keepAlive(store.renew(record));
    // Opened again, as the expired copy may have been served meanwhile and has only one reader.
    const renewed = await store.open(wanted);
    return renewed ? { ...vouched, blocks: renewed.blocks, isRevalidated: true } : 'nothing';
  }
}

/** The store keeps what goes by. Never rejects. */
async function drain(blocks: Source['blocks']): Promise<void> {
  try {
    for await (const block of blocks) void block;
  } catch {
    // A later fetch tries again.
  }
}
