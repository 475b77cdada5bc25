import { around, type Point, type Walk } from '../mobility/leg.ts';
import { EventQueue } from '../queue.ts';
import type { SimSettings } from '../settings.ts';
import { Grid } from './grid.ts';
import type { Topology } from './topology.ts';

/** How far a node may stray from where the grid has it, as a share of the range. */
const SLACK = 0.125;

/** Nodes that move on a plane or a torus. Positions are exact; the grid only narrows a search. */
export class Field implements Topology {
  /** Four numbers a node: its leg's x and y, extended back to time 0, and their change in a ms. */
  readonly #lines: Float64Array;
  #nextMoveAt = 0;
  readonly #moves = new EventQueue();
  readonly #grid: Grid;
  readonly #clock: EventQueue;
  readonly #isTorus: boolean;
  readonly #width: number;
  readonly #height: number;
  readonly #range: number;

  constructor(settings: SimSettings, walks: readonly Walk[], clock: EventQueue) {
    this.#lines = new Float64Array(4 * walks.length);
    this.#grid = new Grid(settings, walks.length, settings.range * (1 + 2 * SLACK));
    this.#clock = clock;
    this.#isTorus = settings.torus;
    this.#width = settings.width;
    this.#height = settings.height;
    this.#range = settings.range;
    for (const [node, walk] of walks.entries()) this.#follow(node, walk);
  }

  neighbours(node: number, found: Int32Array): number {
    const now = this.#catchUp();
    const x = this.#x(node, now);
    const y = this.#y(node, now);
    const limit = this.#range ** 2;
    // The hottest loop of a run: what it needs is in locals, and it has no branch to mispredict.
    const lines = this.#lines;
    const isTorus = this.#isTorus;
    const width = this.#width;
    const height = this.#height;
    const perWidth = 1 / width;
    const perHeight = 1 / height;
    const nearby = this.#grid.around(node);
    let count = 0;
    for (let index = 0; index < nearby.length; index++) {
      const other = nearby[index] as number;
      let dx = (lines[4 * other] as number) + (lines[4 * other + 2] as number) * now - x;
      let dy = (lines[4 * other + 1] as number) + (lines[4 * other + 3] as number) * now - y;
      if (isTorus) {
        dx -= width * Math.floor(dx * perWidth + 0.5);
        dy -= height * Math.floor(dy * perHeight + 0.5);
      }
      found[count] = other;
      count += +(dx * dx + dy * dy <= limit) & +(other !== node);
    }
    return count;
  }

  squaredDistance(a: number, b: number): number {
    const now = this.#catchUp();
    return this.#squared(this.#x(a, now) - this.#x(b, now), this.#y(a, now) - this.#y(b, now));
  }

  position(node: number): Point {
    const now = this.#catchUp();
    const wrap = (value: number, length: number): number =>
      this.#isTorus ? value - length * Math.floor(value / length) : value;
    return { x: wrap(this.#x(node, now), this.#width), y: wrap(this.#y(node, now), this.#height) };
  }

  #catchUp(): number {
    const { now } = this.#clock;
    if (now >= this.#nextMoveAt) {
      this.#moves.runUntil(now);
      this.#nextMoveAt = this.#moves.nextAt;
    }
    return now;
  }

  #x(node: number, now: number): number {
    return (this.#lines[4 * node] as number) + (this.#lines[4 * node + 2] as number) * now;
  }

  #y(node: number, now: number): number {
    return (this.#lines[4 * node + 1] as number) + (this.#lines[4 * node + 3] as number) * now;
  }

  #squared(dx: number, dy: number): number {
    if (!this.#isTorus) return dx * dx + dy * dy;
    return around(dx, this.#width) ** 2 + around(dy, this.#height) ** 2;
  }

  /** Puts a node back in the grid at the end of each leg, and whenever it has used up its slack. */
  #follow(node: number, walk: Walk): void {
    const moves = this.#moves;
    let legEndsAt = 0;
    let slackMs = 0;
    const step = (): void => {
      const { now } = moves;
      while (legEndsAt <= now) {
        const { x, y, vx, vy, seconds } = walk.next().value;
        const elapsed = now / 1000;
        this.#lines.set([x - vx * elapsed, y - vy * elapsed, vx / 1000, vy / 1000], 4 * node);
        legEndsAt = now + 1000 * seconds;
        slackMs = (1000 * SLACK * this.#range) / Math.hypot(vx, vy);
      }
      this.#grid.place(node, this.#x(node, now), this.#y(node, now));
      // A trace may cross the field in no time at all, and the clock must still advance.
      moves.at(Math.min(legEndsAt, now + Math.max(slackMs, 0.001)), step);
    };
    step();
  }
}
