import type { SimSettings } from '../settings.ts';

/** Bounds the memory of a field that is vast for its range. */
const MAX_CELLS_ACROSS = 256;

/**
 * A spatial index. Its cells are so large that whatever is within reach of one is in the nine
 * around it, and each lists the nodes of all nine, since searches far outnumber moves.
 */
export class Grid {
  readonly #nearby: number[][];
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
    this.#nearby = Array.from({ length: this.#columns * this.#rows }, () => []);
    this.#cellOf = new Int32Array(count).fill(-1);
  }

  place(node: number, x: number, y: number): void {
    const { width, height } = this.#settings;
    const column = this.#within(Math.floor((x / width) * this.#columns), this.#columns);
    const row = this.#within(Math.floor((y / height) * this.#rows), this.#rows);
    const cell = row * this.#columns + column;
    const former = this.#cellOf[node] as number;
    if (cell === former) return;
    if (former >= 0) {
      for (const list of this.#listsAround(former)) {
        list[list.indexOf(node)] = list.at(-1) as number;
        list.pop();
      }
    }
    for (const list of this.#listsAround(cell)) list.push(node);
    this.#cellOf[node] = cell;
  }

  around(node: number): readonly number[] {
    return this.#nearby[this.#cellOf[node] as number] as number[];
  }

  #listsAround(cell: number): number[][] {
    const columns = this.#columns;
    const lists: number[][] = [];
    for (let down = -1; down <= 1; down++) {
      const row = this.#within(Math.floor(cell / columns) + down, this.#rows);
      for (let right = -1; right <= 1; right++) {
        const column = this.#within((cell % columns) + right, columns);
        const list = this.#nearby[row * columns + column] as number[];
        if (!lists.includes(list)) lists.push(list);
      }
    }
    return lists;
  }

  #within(index: number, count: number): number {
    if (this.#settings.torus) return ((index % count) + count) % count;
    return Math.min(Math.max(index, 0), count - 1);
  }
}
