import type { Body } from './body.ts';

/** A few pages with their files. More spares the disk more often, and costs a phone its memory. */
export const RECENT_BYTES = 4 * 2 ** 20;
/** Charged for each body besides its size, so that tiny ones are bounded too. */
const OVERHEAD_BYTES = 1024;

const costOf = ({ record }: Body): number => record.size + OVERHEAD_BYTES;

/**
 * The small documents that were loaded or sent last, verified and in memory. In a crowd, they are
 * the ones that neighbours ask for next.
 */
export class RecentBodies {
  readonly #bodies = new Map<string, Body>();
  #bytes = 0;

  get(key: string): Body | undefined {
    return this.#bodies.get(key);
  }

  /** The one that was put longest ago makes room. */
  put(body: Body): void {
    this.delete(body.record.path);
    this.#bodies.set(body.record.path, body);
    this.#bytes += costOf(body);
    for (const key of this.#bodies.keys()) {
      if (this.#bytes <= RECENT_BYTES) return;
      this.delete(key);
    }
  }

  delete(key: string): void {
    const body = this.#bodies.get(key);
    if (body) this.#bytes -= costOf(body);
    this.#bodies.delete(key);
  }
}
