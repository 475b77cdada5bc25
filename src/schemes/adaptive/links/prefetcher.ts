import { WANT, type Want } from '../../../core/terminal/packet.ts';
import type { Listed } from '../../../core/catalogue/site-index.ts';
import type { Uses } from '../defaults.ts';
import { PrefetchBudget } from '../prefetch-budget.ts';
import { displacesEssential, hopsToCopy, isEssential } from './keeping.ts';
import type { LinkNode } from './messages.ts';
import type { Summaries } from './summaries.ts';
import { MAX_DOCUMENTS, slotAt } from './table.ts';

/** The mean time between prefetches. */
export const TICK_MS = 10_000;
/** The visitor counts as idle after this long with no request. */
const IDLE_MS = 3000;
/** Between essential documents. */
const HURRY_MS = 250;
/** The next prefetch waits as if this one came at this rate, so that they do not pile up. */
const BYTES_PER_MS = 100;
/** A longer wait than this is cut short if the prefetch that it is for fails. */
const LONG_PAUSE_MS = 60_000;
/** In a large crowd, a document whose nearest copy is this far needs another. */
const FAR_HOPS = 4;
/** About this many terminals within reach look at a document in one tick. More would all copy it. */
const LOOKERS = 8;
const MAX_LOOKS = 256;
/** The mean time until some terminal within reach asks the origin for a document that none has. */
const SEED_MS = { small: 20_000, large: 400_000 };

interface Choice {
  document: Listed;
  want: Want;
}

/**
 * Brings in from afar, slowly and while the visitor is idle: from the origin what no terminal has,
 * essential documents first, and from across the mesh what is rarest. `Filler` takes what is near.
 */
export class Prefetcher {
  readonly #node: LinkNode;
  readonly #summaries: Summaries;
  readonly #uses: Uses;
  readonly budget: PrefetchBudget;
  #essentials: readonly Listed[] = [];
  #busyAt = -Infinity;
  #cancelWait: (() => void) | undefined;

  constructor(node: LinkNode, summaries: Summaries, uses: Uses, hourlyBytes: number) {
    this.#node = node;
    this.#summaries = summaries;
    this.#uses = uses;
    this.budget = new PrefetchBudget(node, hourlyBytes, (size) => {
      if (size / BYTES_PER_MS > LONG_PAUSE_MS) this.#tickAfter(this.#pauseMs());
    });
    this.catalogueChanged();
    // The catalogue comes just after the start.
    if (hourlyBytes > 0) node.after(0, () => this.#tickAfter(this.#pauseMs()));
  }

  catalogueChanged(): void {
    if (!this.#uses('essentials')) return;
    this.#essentials = [...(this.#node.catalogue?.essentials.values() ?? [])];
  }

  /** The visitor has asked for something. */
  disturb(): void {
    this.#busyAt = this.#node.now;
  }

  #pauseMs(): number {
    // In a large crowd, tables are slow to show a copy, and more turns would only trouble the origin.
    const isUrgent =
      this.#summaries.isSmall && this.#essentials.some((document) => this.#isWanted(document));
    return (isUrgent ? IDLE_MS : TICK_MS) * (0.5 + this.#node.random());
  }

  #wait(ms: number, next: () => void): void {
    this.#cancelWait?.();
    this.#cancelWait = this.#node.after(ms, next);
  }

  #tickAfter(ms: number): void {
    this.#wait(ms, () => this.#tick());
  }

  #tick(): void {
    const node = this.#node;
    const isIdle = Math.abs(node.now - this.#busyAt) >= IDLE_MS;
    // On mobile data, what comes from a peer costs as much as what comes from the origin.
    const choice = isIdle && !node.isMetered ? (this.#essential() ?? this.#rarest()) : undefined;
    if (!choice) return this.#tickAfter(this.#pauseMs());
    const { key, size, essential } = choice.document;
    // Set first, since a failure can come at once and replace it.
    this.#wait(essential ? HURRY_MS + size / BYTES_PER_MS : 0, () => {
      const isGoingWell = essential && node.cache.entries.has(key);
      this.#tickAfter(isGoingWell ? 0 : this.#pauseMs() + size / BYTES_PER_MS);
    });
    this.budget.prefetch(choice.document, choice.want);
  }

  #essential(): Choice | undefined {
    const node = this.#node;
    const summaries = this.#summaries;
    const essentials = this.#essentials;
    const first = Math.floor(node.random() * essentials.length);
    for (let count = 0; count < essentials.length; count++) {
      const document = essentials[(first + count) % essentials.length] as Listed;
      if (!this.#isWanted(document) || !this.budget.isDue(document)) continue;
      const slot = summaries.slotOf(document.key);
      const isNear = slot !== undefined && summaries.hopsTo(slot) < Infinity;
      if (isNear || !node.hasUplink || node.random() >= 1 / summaries.crowd) continue;
      if (!displacesEssential(node, document)) return { document, want: WANT.copyOrFetch };
    }
    return undefined;
  }

  /** Looks at a few documents by chance, so that terminals with the same tables choose differently. */
  #rarest(): Choice | undefined {
    const node = this.#node;
    const summaries = this.#summaries;
    const documents = node.catalogue?.documents ?? [];
    if (!this.#uses('prefetch') || summaries.neighbours.length === 0) return undefined;
    const { crowd, isSmall } = summaries;
    const count = Math.min(documents.length, MAX_DOCUMENTS);
    const looks = Math.min(count, MAX_LOOKS, Math.floor((count * LOOKERS) / crowd + node.random()));
    const seedChance = (TICK_MS * count) / (SEED_MS[isSmall ? 'small' : 'large'] * crowd * looks);
    const first = Math.floor(node.random() * count);
    let rarest: Listed | undefined;
    let mostHops = isSmall ? 0 : Math.min(FAR_HOPS, node.hopLimit) - 1;
    for (let look = 0; look < looks; look++) {
      const position = (first + look) % count;
      const document = documents[position] as Listed;
      const hops = summaries.hopsTo(slotAt(position));
      if (hops <= mostHops || !this.#isWanted(document)) continue;
      // Fetching what nobody holds is a service to the crowd, and so a gateway's work.
      if (hops === Infinity && !(node.gateway && node.random() < seedChance)) continue;
      // In a small crowd everything is near, and what matters is that one holder may leave.
      if (hops === 1 && summaries.waysTo(slotAt(position), 1).length > 1) continue;
      rarest = document;
      mostHops = hops;
    }
    if (!rarest || !this.budget.isDue(rarest) || !this.#hasRoom(rarest, mostHops)) return undefined;
    return { document: rarest, want: mostHops === Infinity ? WANT.copyOrFetch : WANT.anyCopy };
  }

  #isWanted(document: Listed): boolean {
    const { key, size } = document;
    const { cache } = this.#node;
    return size <= cache.budgetBytes && !cache.entries.has(key) && this.budget.covers(document);
  }

  /** Only documents that are clearly less rare make way, or two would take turns for ever. */
  #hasRoom({ size }: Listed, hops: number): boolean {
    const node = this.#node;
    const victims = node.cache.victims(size);
    const nearHops = Math.min(hops, FAR_HOPS) - 2;
    return (
      victims.reduce((free, victim) => free + victim.size, node.cache.freeBytes) >= size &&
      victims.every(
        ({ key }) => !isEssential(node, key) && hopsToCopy(this.#summaries, key) <= nearHops,
      )
    );
  }
}
