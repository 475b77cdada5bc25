import { isLocked } from './device.ts';
import type { Range } from './range.ts';
import type { Tab } from './tab.ts';

/** In any unit, as long as the range has the same. */
export type Position = readonly [x: number, y: number];

type Pair = [string, string];

const pairsOf = (names: string[]): Pair[] =>
  names.flatMap((one, at) => names.slice(at + 1).map((other): Pair => [one, other]));

/** Where a site's visitors stand, and which of them are linked. */
export class Ground {
  readonly #range: Range;
  readonly #visitors: ReadonlyMap<string, Tab>;
  readonly #positions = new Map<string, Position>();
  #reach: number | undefined;
  #parted: Pair[] = [];

  constructor(range: Range, visitors: ReadonlyMap<string, Tab>) {
    this.#range = range;
    this.#visitors = visitors;
  }

  async place(positions: Record<string, Position>, range = this.#reach): Promise<void> {
    if (range === undefined || !(range > 0)) {
      throw new RangeError(
        'Give a range above 0 with the first positions: place({ a: [0, 0] }, 10).',
      );
    }
    this.#reach = range;
    for (const [name, position] of Object.entries(positions)) this.#positions.set(name, position);
    const near = pairsOf([...this.#positions.keys()]).filter((pair) => {
      const [[x, y], [u, v]] = pair.map((name) => this.#positions.get(name)) as [
        Position,
        Position,
      ];
      return Math.hypot(x - u, y - v) <= range;
    });
    await this.#range.allowOnly(near);
    await this.#link(near);
  }

  async partition(groups: string[][]): Promise<void> {
    const linked = await this.#linked();
    await this.#range.divide(groups);
    this.#parted.push(...linked.filter((pair) => !this.#range.reaches(...pair)));
    await this.#link([]);
  }

  async heal(): Promise<void> {
    await this.#range.divide([]);
    await this.#link(this.#parted.splice(0));
  }

  /** Links those of the pairs that are here, awake and in range, and waits out the links that broke. */
  async #link(pairs: Pair[]): Promise<void> {
    const here = new Map(this.#present());
    for (const [one, other] of pairs) {
      const [near, far] = [here.get(one), here.get(other)];
      if (near && far && this.#range.reaches(one, other)) await near.linkTo(far);
    }
    for (const [one, other] of await this.#linked()) {
      if (this.#range.reaches(one, other)) continue;
      await here.get(one)?.waitUntilParted(here.get(other) as Tab);
    }
  }

  #present(): [string, Tab][] {
    return [...this.#visitors].filter(
      ([, { page }]) => !page.isClosed() && !isLocked(page.context()),
    );
  }

  /** The pairs of which either has the other as a neighbour. */
  async #linked(): Promise<Pair[]> {
    const statuses = new Map(
      await Promise.all(
        this.#present().map(async ([name, tab]) => [name, await tab.status()] as const),
      ),
    );
    const has = (one: string, other: string): boolean =>
      statuses.get(one)?.neighbours.includes(statuses.get(other)?.id ?? '') ?? false;
    return pairsOf([...statuses.keys()]).filter(
      ([one, other]) => has(one, other) || has(other, one),
    );
  }
}
