import type { Listed } from '../../../../core/catalogue/site-index.ts';
import { BackOff } from '../../../../core/limits/back-off.ts';
import { WANT } from '../../../../core/terminal/packet.ts';
import { displacesEssential } from '../keeping.ts';
import type { FillContext } from './filler.ts';

/** Fetched with no pacing at a new link or release. More could swamp the Wi-Fi when all get one. */
export const RUSH_BYTES = 2 ** 20;
/** Enough to hide the round trips. */
const PARALLEL = 8;
/** Between tries of a document that the tables show, and that does not come. */
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 30_000;

/**
 * The essential documents, and those that the visitor asked for in vain, as far as the tables show a
 * holder. The first of them wait for nothing.
 */
export class UrgentDocuments {
  readonly #context: FillContext;
  readonly #onEnd: () => void;
  readonly #asked = new Set<string>();
  #backOff = new BackOff(FIRST_WAIT_MS, LONGEST_WAIT_MS);
  #rushBytes = RUSH_BYTES;
  #isDue = false;

  /** `onEnd` runs whenever a rushed document has come, or failed to. */
  constructor(context: FillContext, onEnd: () => void) {
    this.#context = context;
    this.#onEnd = onEnd;
  }

  get isRushing(): boolean {
    return this.#asked.size > 0;
  }

  /** There is a new neighbour, or a new release. */
  startAfresh(): void {
    this.#rushBytes = RUSH_BYTES;
    this.#backOff = new BackOff(FIRST_WAIT_MS, LONGEST_WAIT_MS);
  }

  /** Those that can be asked for now: the essential ones first, and of each kind the smallest. */
  wanted(): Listed[] {
    const { node, uses } = this.#context;
    const { catalogue } = node;
    if (!catalogue) return [];
    const missed = node.missed().flatMap((key) => catalogue.get(key) ?? []);
    const essentials = uses('essentials') ? [...catalogue.essentials.values()] : [];
    return [...new Set([...this.#obtainable(essentials), ...this.#obtainable(missed)])];
  }

  /** Not at once, since the store or the tables may be in the middle of a change. */
  rushSoon(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    this.#context.node.after(0, () => {
      this.#isDue = false;
      this.rush();
    });
  }

  rush(): void {
    const { node, budget } = this.#context;
    for (const document of node.isMetered ? [] : this.wanted()) {
      const { key, size } = document;
      if (this.#asked.size >= PARALLEL) return;
      if (size > this.#rushBytes || !budget.covers(document)) continue;
      this.#rushBytes -= size;
      this.#asked.add(key);
      budget.prefetch(document, WANT.anyCopy, (isFound) => {
        this.#asked.delete(key);
        if (!isFound) this.#rushBytes += size;
        this.ended(document);
        this.#onEnd();
      });
    }
  }

  /** One that came and found no room must not be fetched again at once, either. */
  ended({ key }: Listed): void {
    const { node } = this.#context;
    if (!node.cache.entries.has(key)) this.#backOff.failed(key, node.now);
  }

  #obtainable(documents: Listed[]): Listed[] {
    const { node, summaries, budget } = this.#context;
    const obtainable = documents.filter((document) => {
      const { key, size } = document;
      if (node.cache.entries.has(key) || this.#asked.has(key)) return false;
      if (size > node.cache.budgetBytes || !this.#backOff.mayTry(key, node.now)) return false;
      const slot = summaries.slotOf(key);
      if (slot === undefined || summaries.waysTo(slot, node.hopLimit).length === 0) return false;
      return (
        budget.covers(document) && budget.isDue(document) && !displacesEssential(node, document)
      );
    });
    return obtainable.sort((a, b) => a.size - b.size);
  }
}
