import type { Bytes } from '../../../content/bytes.ts';
import type { Route } from './messages.ts';

/** More spread the load; each far one costs every link on its route. */
const MAX_HOLDERS = 4;
/** So that one neighbour's claims cannot crowd out the others'. */
const MAX_THROUGH_A_NEIGHBOUR = 2;
const MAX_FAILED_ROUTES = 64;

/** Pulls under way to one holder, besides one for each link of its route. */
const WINDOW_BLOCKS = 5;
/** A block is never asked of a second holder sooner than this. */
const OVERDUE_MS = 250;
/** With no block for this long, other holders are looked for. */
const QUIET_MS = 2000;

/** A shorter document is over before a second holder could help. */
const MIN_SHARED_BLOCKS = 16;
/** A long download looks again this often, for holders that have come since. */
const SCOUT_EVERY_BLOCKS = 256;

/** The mesh, as it is for one document. */
export interface Reach {
  /** Resolves to the verified block, or to nothing if that route has failed. */
  pull(route: Route, index: number): Promise<Bytes | undefined>;
  /** Resolves when the answers are due. Later ones still count. */
  scout(hops: number, found: (route: Route) => void): Promise<void>;
}

export interface Demand {
  /** The blocks to fetch now, the most urgent first. */
  wanted(): Iterable<number>;
  /** False if it was here already. */
  take(index: number, block: Bytes): boolean;
  /** Blocks are wanted, and no holder is left. */
  fail(): void;
}

interface Holder {
  route: Route;
  /** When each block under way was asked for. */
  asked: Map<number, number>;
  window: number;
  /** Its latest block's time from pull to arrival. */
  tookMs: number;
}

const fullWindow = (route: Route): number => WINDOW_BLOCKS + route.length;

/** Shares a document's blocks out among its holders, each at its own pace, and finds new holders. */
export class Holders {
  readonly #reach: Reach;
  readonly #demand: Demand;
  readonly #holders = new Map<string, Holder>();
  readonly #failed = new Set<string>();
  #blocksUntilScout: number;
  /** The search of the whole mesh that follows a silence or the last holder's loss. */
  #rescue: 'none' | 'out' | 'back' = 'none';
  #quietSince: number | undefined;
  #hasTimer = false;

  constructor(blockCount: number, reach: Reach, demand: Demand) {
    this.#reach = reach;
    this.#demand = demand;
    this.#blocksUntilScout = blockCount >= MIN_SHARED_BLOCKS ? 0 : Infinity;
  }

  add(route: Route): void {
    const name = route.join();
    if (this.#holders.has(name) || this.#failed.has(name)) return;
    const holders = [...this.#holders.values()];
    // In a rescue the present holders are silent, and must not keep others out.
    const room = this.#rescue === 'none' ? 1 : 2;
    const alongside = holders.filter((holder) => holder.route[0] === route[0]);
    if (holders.length >= room * MAX_HOLDERS) return;
    if (alongside.length >= room * MAX_THROUGH_A_NEIGHBOUR) return;
    const window = fullWindow(route);
    this.#holders.set(name, { route, asked: new Map(), window, tookMs: QUIET_MS / 4 });
  }

  /** To be called whenever `wanted` may have changed. */
  schedule(): void {
    const now = performance.now();
    const [first] = this.#demand.wanted();
    if (first === undefined) return void (this.#quietSince = undefined);
    this.#quietSince ??= now;
    for (const holder of this.#holders.values()) this.#fill(holder, now);

    if (this.#holders.size === 0 && this.#rescue === 'back') return this.#demand.fail();
    if (this.#holders.size === 0 || now - this.#quietSince >= QUIET_MS) this.#startRescue();
    else if (this.#blocksUntilScout <= 0) this.#scoutNearby();
    if (this.#hasTimer) return;
    this.#hasTimer = true;
    setTimeout(() => {
      this.#hasTimer = false;
      this.schedule();
    }, OVERDUE_MS);
  }

  #fill(holder: Holder, now: number): void {
    const patienceMs = Math.max(OVERDUE_MS, 2 * holder.tookMs);
    const all = [...this.#holders.values()];
    for (const index of this.#demand.wanted()) {
      if (holder.asked.size >= holder.window) return;
      const isDue = all.some(({ asked }) => now - (asked.get(index) ?? -Infinity) < patienceMs);
      if (!isDue && !holder.asked.has(index)) void this.#pull(holder, index, now);
    }
  }

  async #pull(holder: Holder, index: number, askedAt: number): Promise<void> {
    holder.asked.set(index, askedAt);
    const block = await this.#reach.pull(holder.route, index);
    holder.asked.delete(index);
    holder.tookMs = performance.now() - askedAt;
    if (!block) {
      this.#drop(holder);
    } else if (this.#demand.take(index, block)) {
      holder.window = Math.min(holder.window + 1, fullWindow(holder.route));
      this.#blocksUntilScout--;
      this.#quietSince = undefined;
      this.#rescue = 'none';
      // A holder that was overtaken would hold the reader up with every block that it is given.
      for (const other of this.#holders.values()) if (other.asked.has(index)) other.window = 1;
    }
    this.schedule();
  }

  #drop(holder: Holder): void {
    const name = holder.route.join();
    if (!this.#holders.delete(name)) return;
    if (this.#failed.size >= MAX_FAILED_ROUTES) this.#failed.clear();
    this.#failed.add(name);
  }

  #scoutNearby(): void {
    this.#blocksUntilScout = SCOUT_EVERY_BLOCKS;
    if (this.#holders.size >= MAX_HOLDERS) return;
    const nearest = Math.min(...[...this.#holders.values()].map(({ route }) => route.length));
    void this.#scout(nearest + 1);
  }

  #startRescue(): void {
    if (this.#rescue !== 'none') return;
    this.#rescue = 'out';
    void this.#scout(Infinity).then(() => {
      if (this.#rescue === 'out') this.#rescue = 'back';
      this.schedule();
    });
  }

  #scout(hops: number): Promise<void> {
    return this.#reach.scout(hops, (route) => {
      this.add(route);
      this.schedule();
    });
  }
}
