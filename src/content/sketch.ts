import { fromBase64Url, toBase64Url } from './bytes.ts';

/** 64 bits that stand for an item. They need not resist forgery: a signature judges the result. */
export type Fingerprint = readonly [number, number];

/** The cells that an item goes into, one in each quarter of the sketch. */
const PARTS = 4;
/** A cell holds the XOR of its items' two halves, and of their checksums. */
const CELL_WORDS = 3;

/** The finaliser of MurmurHash3 (Appleby, public domain). */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

export function fingerprintOf(text: string): Fingerprint {
  let [high, low] = [1, 2];
  for (let at = 0; at < text.length; at++) {
    high = mix(high ^ text.charCodeAt(at));
    low = Math.imul(low, 0x9e3779b1) + high;
  }
  return [high, mix(low)];
}

const hashOf = (item: Fingerprint, salt: number): number => mix(item[0] ^ mix(item[1] + salt));

/**
 * An invertible Bloom lookup table (Goodrich and Mitzenmacher, 2011). An item that is put in twice
 * cancels out, so a sketch of two sets holds only their difference. That can be read back while it
 * fills up to about two thirds of the cells, however large the sets are.
 */
export class Sketch {
  readonly #cells: number;
  readonly #words: DataView;

  constructor(cells: number, bytes = new Uint8Array(cells * CELL_WORDS * 4)) {
    this.#cells = cells;
    this.#words = new DataView(bytes.buffer);
  }

  /** Undefined if the text is no sketch. */
  static parse(text: string): Sketch | undefined {
    const cells = text.length / ((CELL_WORDS * 4 * 8) / 6);
    const isSketch = cells > 0 && cells % PARTS === 0 && /^[\w-]+$/.test(text);
    return isSketch ? new Sketch(cells, fromBase64Url(text)) : undefined;
  }

  toString(): string {
    return toBase64Url(new Uint8Array(this.#words.buffer));
  }

  /** Puts an item in, or takes it out if it is there. */
  toggle(item: Fingerprint): void {
    const checksum = hashOf(item, PARTS);
    for (let part = 0; part < PARTS; part++) {
      const cell = this.#cellOf(item, part);
      this.#flip(cell, 0, item[0]);
      this.#flip(cell, 1, item[1]);
      this.#flip(cell, 2, checksum);
    }
  }

  /** Takes out every item. Undefined if there are too many to tell apart. */
  drain(): Fingerprint[] | undefined {
    const items: Fingerprint[] = [];
    const suspects = Array.from({ length: this.#cells }, (_, cell) => cell);
    for (const cell of suspects) {
      const item = [this.#word(cell, 0), this.#word(cell, 1)] as const;
      if (this.#word(cell, 2) !== hashOf(item, PARTS)) continue;
      // A forged sketch can give up one item for ever.
      if (items.push(item) > this.#cells) return undefined;
      this.toggle(item);
      for (let part = 0; part < PARTS; part++) suspects.push(this.#cellOf(item, part));
    }
    return new Uint8Array(this.#words.buffer).some(Boolean) ? undefined : items;
  }

  #cellOf(item: Fingerprint, part: number): number {
    const partCells = this.#cells / PARTS;
    return part * partCells + ((hashOf(item, part) >>> 0) % partCells);
  }

  #word(cell: number, word: number): number {
    return this.#words.getInt32((cell * CELL_WORDS + word) * 4);
  }

  #flip(cell: number, word: number, bits: number): void {
    this.#words.setInt32((cell * CELL_WORDS + word) * 4, this.#word(cell, word) ^ bits);
  }
}
