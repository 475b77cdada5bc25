import { WANT } from '../../../core/terminal/packet.ts';
import type { Copy } from '../../../core/document.ts';
import type { PrefetchBudget } from '../../../schemes/adaptive/prefetch-budget.ts';
import type { Notice, RadioNode } from './messages.ts';
import type { Popularity } from './popularity.ts';
import { ESSENTIAL_NEED, type Valuation } from './valuation.ts';

/** Credit is counted in the hops that prefetched documents travel. */
const MAX_CREDIT = 48;
const FAILURE_CREDIT = 6;
/** For a success, with no neighbour. The fewer they are, the sooner the network will split. */
const SPARSE_CREDIT = 2;
/** With this many neighbours, a success earns nothing. */
const DENSE_NEIGHBOURS = 16;
/** Between looks at what a terminal holds. A gateway is rarer, and is never passed over. */
const LOOK_MS = 60_000;
/** Popular documents, and as many of any kind, that are weighed when a gateway is in reach. */
const DRAWS = 8;
/** A prefetch must be worth this many times what it evicts, or two would take turns for ever. */
const LEAST_GAIN = 1.5;
/** Even free room is not worth the traffic of a document that other copies nearly always cover. */
const LEAST_UNCOVERED = 0.3;

/** A notice, and the way to the terminal that gave it. */
export interface Supply {
  notice: Notice;
  wave: number;
  hops: number;
}

/** Trades a document of little use here for a better one, from a terminal that has just been heard. */
export class Prefetcher {
  /** A dense network that serves everybody earns none, and so prefetches only what is essential. */
  #credit = 0;
  #lookedAt = -Infinity;
  #latest: (Supply & { key: string }) | undefined;
  /** Stands for the size of a document that no catalogue lists. */
  #latestSize = 0;
  readonly #node: RadioNode;
  readonly #valuation: Valuation;
  readonly #popularity: Popularity;
  readonly #budget: PrefetchBudget;

  constructor(
    node: RadioNode,
    valuation: Valuation,
    popularity: Popularity,
    budget: PrefetchBudget,
  ) {
    this.#node = node;
    this.#valuation = valuation;
    this.#popularity = popularity;
    this.#budget = budget;
  }

  /** The way to the supplier, if this document is being prefetched. */
  waveFor(key: string): number | undefined {
    return this.#latest?.key === key ? this.#latest.wave : undefined;
  }

  searchFailed(): void {
    this.#earn(FAILURE_CREDIT);
  }

  /** A supplier that has delivered is asked for the next best document. */
  arrived({ key, size }: Copy, neighbours: number): void {
    const latest = this.#latest;
    this.#latestSize = size;
    if (latest?.key !== key) {
      return this.#earn(SPARSE_CREDIT * Math.max(0, 1 - neighbours / DENSE_NEIGHBOURS));
    }
    this.#latest = undefined;
    this.#node.after(0, () => this.#take(latest));
  }

  heard(supply: Supply): void {
    const node = this.#node;
    const isGateway = supply.notice.gateway !== undefined;
    if (!isGateway && Math.abs(node.now - this.#lookedAt) < LOOK_MS) return;
    if (!this.#mayLook(supply)) return;
    this.#lookedAt = node.now;
    // The wave must pass first, and those who heard it must not all ask at once.
    node.after(node.hopMs * node.hopLimit * (1 + node.random()), () => this.#take(supply));
  }

  #earn(credit: number): void {
    this.#credit = Math.min(MAX_CREDIT, this.#credit + credit);
  }

  #mayLook({ hops }: Supply): boolean {
    return this.#budget.leftBytes > 0 && (this.#credit >= hops || this.#lacking().length > 0);
  }

  /** The essential documents that are not here. */
  #lacking(): string[] {
    const { catalogue, cache } = this.#node;
    return [...(catalogue?.essentials.keys() ?? [])].filter((key) => !cache.fresh(key));
  }

  #take(supply: Supply): void {
    const node = this.#node;
    if (!this.#mayLook(supply)) return;
    let key: string | undefined;
    let most = 0;
    for (const candidate of this.#candidates(supply.notice)) {
      const need = node.cache.fresh(candidate) ? 0 : this.#valuation.need(candidate);
      if (need <= most) continue;
      if (need < ESSENTIAL_NEED && this.#valuation.uncovered(candidate) < LEAST_UNCOVERED) continue;
      key = candidate;
      most = need;
    }
    const cost = most === ESSENTIAL_NEED ? 0 : supply.hops;
    if (key === undefined || cost > this.#credit) return;
    const size = node.catalogue?.get(key)?.size ?? this.#latestSize;
    if (!this.#budget.covers({ key, size }) || this.#valuation.gain(key, size) < LEAST_GAIN) return;
    this.#credit -= cost;
    this.#latest = { ...supply, key };
    const want = supply.notice.gateway === undefined ? WANT.freshCopy : WANT.copyOrFetch;
    this.#budget.prefetch({ key, size }, want);
  }

  #candidates({ held, gateway }: Notice): readonly string[] {
    if (gateway === undefined) return held;
    const node = this.#node;
    const listed = node.catalogue?.documents ?? [];
    const drawn = Array.from({ length: DRAWS }, () => [
      this.#popularity.draw(),
      listed[Math.floor(node.random() * listed.length)]?.key,
    ]).flat();
    return [...this.#lacking(), ...drawn].filter(
      (key): key is string => key !== undefined && node.gatewayFor(key) === gateway,
    );
  }
}
