/** More than the floods that are under way at once, as a rule. One that is forgotten only costs time. */
const SLOTS = 16;

/** Which nodes a flood has reached or is about to, so that its repeats need not be delivered. */
export class FloodMarks {
  /** For each slot and node: a flood's id, and when it first arrives. */
  readonly #marks: Float64Array;
  readonly #nodes: number;

  constructor(nodes: number) {
    this.#nodes = nodes;
    this.#marks = new Float64Array(2 * SLOTS * nodes).fill(-1);
  }

  isRepeat(flood: number, node: number, at: number): boolean {
    const index = this.#indexOf(flood, node);
    return this.#marks[index] === flood && (this.#marks[index + 1] as number) <= at;
  }

  mark(flood: number, node: number, at: number): void {
    const index = this.#indexOf(flood, node);
    this.#marks[index] = flood;
    this.#marks[index + 1] = at;
  }

  #indexOf(flood: number, node: number): number {
    return 2 * ((flood % SLOTS) * this.#nodes + node);
  }
}
