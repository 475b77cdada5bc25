import type { Node } from '../../../core/terminal/scheme.ts';

/** The requests remembered. More would tell rare documents apart, but follow a change slowly. */
const WINDOW = 4096;
/** In requests. It keeps some worth for a document that nobody has been heard to ask for. */
const LEAST_PRIOR = 0.3;

/** How often each document is asked for, going by the latest requests heard of. */
export class Popularity {
  readonly #window: string[] = [];
  readonly #counts = new Map<string, number>();
  #next = 0;
  #sumOfSquares = 0;
  readonly #node: Pick<Node, 'catalogue' | 'random'>;

  constructor(node: Pick<Node, 'catalogue' | 'random'>) {
    this.#node = node;
  }

  note(key: string): void {
    const oldest = this.#window[this.#next];
    if (oldest !== undefined) this.#change(oldest, -1);
    this.#window[this.#next] = key;
    this.#next = (this.#next + 1) % WINDOW;
    this.#change(key, 1);
  }

  /**
   * In proportion to the chance of a request. Counts are trusted only as far as they differ by more
   * than chance would make them: this is the mean of a gamma prior fitted to them, after each count.
   */
  of(key: string): number {
    const documents = Math.max(1, this.#counts.size, this.#node.catalogue?.documents.length ?? 0);
    const mean = this.#window.length / documents;
    const excess = this.#sumOfSquares / documents - mean * mean - mean;
    if (excess <= 0) return 1;
    const prior = Math.max(LEAST_PRIOR, (mean * mean) / excess);
    return ((this.#counts.get(key) ?? 0) + prior) / (mean + prior);
  }

  /** A document, drawn as often as it is asked for. */
  draw(): string | undefined {
    return this.#window[Math.floor(this.#node.random() * this.#window.length)];
  }

  #change(key: string, by: number): void {
    const before = this.#counts.get(key) ?? 0;
    const after = before + by;
    this.#sumOfSquares += after * after - before * before;
    if (after > 0) this.#counts.set(key, after);
    else this.#counts.delete(key);
  }
}
