/** Longer than any flood lives, short enough that a quiet terminal holds few ids. */
const GENERATION_MS = 10_000;
const GENERATION_IDS = 16_384;

/** The floods heard lately, in two generations so that forgetting costs nothing. */
export class SeenFloods {
  #latest = -1;
  #young = new Set<number>();
  #old = new Set<number>();
  #youngSince = 0;

  /** True the first time that an id is added. */
  add(id: number, now: number): boolean {
    // Most repeats are of the flood heard last.
    if (id === this.#latest) return false;
    this.#latest = id;
    if (this.#young.has(id) || this.#old.has(id)) return false;
    if (now - this.#youngSince > GENERATION_MS || this.#young.size >= GENERATION_IDS) {
      this.#old = this.#young;
      this.#young = new Set();
      this.#youngSince = now;
    }
    this.#young.add(id);
    return true;
  }
}
