import type { SimSettings } from '../settings.ts';

/** Bounds the memory of a field that is vast for its range. */
const MAX_CELLS_ACROSS = 256;

/** A spatial index: cells so large that whatever is within reach of one is in the nine around it. */
export class Grid {
  readonly #cells: number[][];
  /** For each cell, itself and those around it. */
  readonly #blocks: (number[][] | undefined)[];
  readonly #cellOf: Int32Array;
  readonly #columns: number;
  readonly #rows: number;
  readonly #settings: SimSettings;

  constructor(settings: SimSettings, count: number, reach: number) {
    const across = (length: number): number =>
      Math.min(Math.max(1, Math.floor(length / reach)), MAX_CELLS_ACROSS);
    this.#settings = settings;
    this.#columns = across(settings.width);
    this.#rows = across(settings.height);
    this.#cells = Array.from({ length: this.#columns * this.#rows }, () => []);
    this.#blocks = this.#cells.map(() => undefined);
    this.#cellOf = new Int32Array(count).fill(-1);
  }

  place(node: number, x: number, y: number): void {
    const { width, height } = this.#settings;
    const column = this.#within(Math.floor((x / width) * this.#columns), this.#columns);
    const row = this.#within(Math.floor((y / height) * this.#rows), this.#rows);
    const cell = row * this.#columns + column;
    const former = this.#cellOf[node] as number;
    if (cell === former) return;
    if (former >= 0) this.#cells[former]?.splice(this.#cells[former].indexOf(node), 1);
    this.#cells[cell]?.push(node);
    this.#cellOf[node] = cell;
  }

  around(node: number): readonly (readonly number[])[] {
    const cell = this.#cellOf[node] as number;
    return (this.#blocks[cell] ??= this.#block(cell));
  }

  #block(cell: number): number[][] {
    const columns = this.#columns;
    const block = new Set<number[]>();
    for (const down of [-1, 0, 1]) {
      const row = this.#within(Math.floor(cell / columns) + down, this.#rows);
      for (const right of [-1, 0, 1]) {
        const column = this.#within((cell % columns) + right, columns);
        block.add(this.#cells[row * columns + column] as number[]);
      }
    }
    return [...block];
  }

  #within(index: number, count: number): number {
    if (this.#settings.torus) return ((index % count) + count) % count;
    return Math.min(Math.max(index, 0), count - 1);
  }
}
