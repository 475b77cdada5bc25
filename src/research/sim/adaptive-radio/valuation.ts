import { isFresh, type Entry } from '../../../core/document.ts';
import type { Uses } from '../../../schemes/adaptive/defaults.ts';
import type { Census } from './census.ts';
import type { RadioNode } from './messages.ts';
import type { Popularity } from './popularity.ts';

/** A copy this many hop limits away serves nobody whom this terminal serves, now or soon. */
const APART_LIMITS = 2.5;
/** A holder that was heard of this long ago counts half, as it may have moved or evicted. */
const HALF_TRUST_MS = 600_000;
/** The requests over which the share of time in company is averaged. */
const COMPANY_WINDOW = 16;
/** Above the need of any other document. */
export const ESSENTIAL_NEED = 1e12;

/** What a copy here adds to the copies that are around already. */
export class Valuation {
  /** The share of its requests at which this terminal had a neighbour. Alone, only its own copies help. */
  #company = 1;
  #samples = 0;
  readonly #node: RadioNode;
  readonly #census: Census | undefined;
  readonly #popularity: Popularity | undefined;

  constructor(node: RadioNode, census: Census, popularity: Popularity, uses: Uses) {
    this.#node = node;
    this.#census = uses('census') ? census : undefined;
    this.#popularity = uses('popularity') ? popularity : undefined;
  }

  noteCompany(hasNeighbour: boolean): void {
    this.#samples = Math.min(COMPANY_WINDOW, this.#samples + 1);
    this.#company += (Number(hasNeighbour) - this.#company) / this.#samples;
  }

  /** For each byte. */
  readonly ofEntry = (entry: Entry): number => this.need(entry.key) / Math.max(1, entry.size);

  /** How many times more a document is worth than all that it would evict. */
  gain(key: string, size: number): number {
    const { cache, now } = this.#node;
    let freeBytes = cache.freeBytes;
    let loss = 0;
    for (const victim of cache.victims(size)) {
      freeBytes += victim.size;
      if (isFresh(victim, now)) loss += this.need(victim.key);
    }
    if (freeBytes < size) return 0;
    return loss > 0 ? this.need(key) / loss : Infinity;
  }

  /** In proportion to the chance of a request that no other copy would serve. */
  need(key: string): number {
    if (this.#node.catalogue?.essentials.has(key)) return ESSENTIAL_NEED;
    return (this.#popularity?.of(key) ?? 1) * this.uncovered(key);
  }

  /** The chance that no other copy would serve a request. */
  uncovered(key: string): number {
    const { now, hopLimit } = this.#node;
    let uncovered = 1;
    for (const { hops, heardAt } of this.#census?.holders(key) ?? []) {
      const overlap = Math.max(0, 1 - hops / (APART_LIMITS * hopLimit));
      uncovered *= 1 - overlap / (1 + Math.max(0, now - heardAt) / HALF_TRUST_MS);
    }
    return 1 - this.#company * (1 - uncovered);
  }
}
