/** Longer than any flood lives, short enough that a quiet terminal holds few ids. */
const GENERATION_MS = 10_000;
const GENERATION_IDS = 16_384;

/** The floods heard lately, in two generations so that forgetting costs nothing. */
export class SeenFloods {
  /** Most repeats are of the flood heard last, so it is kept apart until another comes. */
  #latest = -1;
  #latestAt = -Infinity;
  #young = new Set<number>();
  #old = new Set<number>();
  #youngSince = 0;

  isLatest(id: number | undefined): boolean {
    return id === this.#latest;
  }

  /** True the first time that an id is added. */
  add(id: number, now: number): boolean {
    if (id === this.#latest) return false;
    // After a long silence, every flood that was heard is over.
    if (now - this.#latestAt <= GENERATION_MS) {
      if (this.#young.has(id) || this.#old.has(id)) return false;
      this.#file(this.#latest, now);
    }
    this.#latest = id;
    this.#latestAt = now;
    return true;
  }

  #file(id: number, now: number): void {
    if (now - this.#youngSince > GENERATION_MS || this.#young.size >= GENERATION_IDS) {
      this.#old = this.#young;
      this.#young = new Set();
      this.#youngSince = now;
    }
    this.#young.add(id);
  }
}
