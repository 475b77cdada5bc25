import type { Catalogues } from '../../src/browser/store/catalogues.ts';
import type { DocumentRecord } from '../../src/content/record.ts';
import type { Origin } from '../../src/peer/origin/origin.ts';
import { delay } from '../delay.ts';
import type { Notices } from '../notices.ts';
import type { ListedSources } from './listed.ts';
import type { KeepAlive, Source } from './source.ts';
import type { Uplink } from './uplink.ts';

/** A page that has begun to load from the old release has this long to get the rest of it. */
const HOLD_MS = 3000;
/** With no uplink, this is the wait for what neighbours can bring. */
const NO_UPLINK_MS = 1000;
const PARALLEL = 4;

interface Parts {
  catalogues: Catalogues;
  sources: ListedSources;
  origin: Origin;
  uplink: Uplink;
  notices: Notices;
}

/** Shows the pinned and essential documents of a release only once all of them can be had. */
export class Changeover {
  readonly #parts: Parts;
  #heldUntil = -Infinity;
  #completing: Promise<void> | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Whether this path is to be answered with its superseded copy. It first tries to change over. */
  async holdsBack(path: string, isPage: boolean, keepAlive: KeepAlive): Promise<boolean> {
    const { superseded } = this.#parts.catalogues;
    const isHeld = (): boolean => superseded.changeover.has(path) && superseded.rows.has(path);
    if (!isHeld()) return false;
    const isDue = performance.now() >= this.#heldUntil;
    if (isDue) {
      await (this.#completing ??= this.#complete(keepAlive)
        .catch(() => undefined)
        .finally(() => (this.#completing = undefined)));
    }
    if (isHeld() && (isDue || isPage)) this.#heldUntil = performance.now() + HOLD_MS;
    return isHeld();
  }

  /** Lets go of the superseded copies whose replacements have come. Never rejects. */
  async settle(roomBytes: number): Promise<void> {
    const { superseded } = this.#parts.catalogues;
    while (superseded.changeover.size > 0 && performance.now() < this.#heldUntil)
      await delay(this.#heldUntil - performance.now());
    await this.#settle({ roomBytes }).catch(() => undefined);
  }

  async #settle(options = {}): Promise<DocumentRecord[]> {
    const { catalogues, notices } = this.#parts;
    const { superseded } = catalogues;
    await catalogues.cover([...superseded.changeover, ...superseded.rows.keys()]);
    const { current } = catalogues;
    const paths = [...superseded.changeover];
    const awaited = current ? await superseded.settle(current, options) : [];
    if (paths.length > 0 && awaited.length === 0) notices.send({ type: 'changed-over', paths });
    return awaited;
  }

  async #complete(keepAlive: KeepAlive): Promise<void> {
    const { catalogues, origin, uplink } = this.#parts;
    const { current } = catalogues;
    const queue = await this.#settle();
    if (queue.length === 0) return;
    const outcomes = new Set<Source['detail'] | 'failed'>();
    const work = async (): Promise<void> => {
      for (let record; !outcomes.has('failed') && (record = queue.shift());)
        outcomes.add(await this.#fetch(record, keepAlive).catch(() => 'failed' as const));
    };
    const fetching = Promise.all(Array.from({ length: PARALLEL }, work));
    keepAlive(fetching);
    const deadline = delay(uplink.isDown ? NO_UPLINK_MS : origin.timeoutMs);
    const isWhole = await Promise.race([fetching.then(() => true), deadline]);
    // A large release would take long, and an origin that delivers can give a page all that it needs.
    const isOriginEnough = queue.splice(0).length > 0 && outcomes.has('origin');
    if ((isWhole || isOriginEnough) && !outcomes.has('failed') && current === catalogues.current)
      await this.#settle({ isForced: true });
  }

  async #fetch(record: DocumentRecord, keepAlive: KeepAlive): Promise<Source['detail'] | 'failed'> {
    const source = await this.#parts.sources.locate({ record, first: 0, keepAlive }, 'first');
    // The host serves it, though not as it was signed.
    if (source === 'different') return 'origin';
    if (!source) return 'failed';
    for await (const block of source.blocks) void block;
    return source.detail;
  }
}
