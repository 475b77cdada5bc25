import type { Ends } from '../media/medium.ts';
import type { Overlay } from '../media/overlay.ts';

/** A short announcement, with its signature and its delegation. */
const BULLETIN_BYTES = 800;
const DIGEST_BYTES = 80;

/**
 * Announcements, as the product passes them on: each is pushed to every neighbour, and the ends of a
 * new link compare digests. They are stored, so they outlast a page.
 */
export class Bulletins {
  /** By node. */
  readonly #held: Set<number>[];
  #count = 0;
  readonly #ends: Ends;
  readonly #overlay: Overlay;

  constructor(ends: Ends, overlay: Overlay) {
    this.#held = ends.ids.map(() => new Set());
    this.#ends = ends;
    this.#overlay = overlay;
  }

  post(node: number): void {
    this.#ends.observer.posted(node, this.#count);
    this.#take(node, [this.#count++]);
  }

  /** Its digest goes there, its list follows if that differs, and what it lacks comes back. */
  linkUp(node: number, other: number): void {
    if (this.#count === 0) return;
    const overlay = this.#overlay;
    const lacking = (): number[] =>
      [...(this.#held[other] ?? [])].filter((each) => !this.#held[node]?.has(each));
    overlay.exchange(other, node, 'bulletins', DIGEST_BYTES, () => {
      if (lacking().length === 0) return;
      const listBytes = DIGEST_BYTES * (1 + (this.#held[node]?.size ?? 0));
      overlay.exchange(node, other, 'bulletins', listBytes, () =>
        this.#push(other, node, lacking()),
      );
    });
  }

  #push(from: number, to: number, bulletins: number[]): void {
    if (bulletins.length === 0) return;
    this.#overlay.exchange(from, to, 'bulletins', BULLETIN_BYTES * bulletins.length, () =>
      this.#take(to, bulletins, from),
    );
  }

  #take(node: number, bulletins: number[], from?: number): void {
    const held = this.#held[node] as Set<number>;
    const news = bulletins.filter((each) => !held.has(each));
    for (const bulletin of news) {
      held.add(bulletin);
      this.#ends.observer.informed(node, bulletin);
    }
    for (const other of this.#overlay.neighbours(node))
      if (other !== from) this.#push(node, other, news);
  }
}
