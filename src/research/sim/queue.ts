import { TaskHeap, type Task } from './task-heap.ts';

const SOON_MS = 25;

/** The simulated clock, in milliseconds. Tasks due at one time run in the order of scheduling. */
export class EventQueue {
  now = 0;
  #order = 0;
  /** Most tasks are packets, due at once. Apart from the many long timers, their heap is shallow. */
  readonly #soon = new TaskHeap();
  readonly #later = new TaskHeap();

  /** `Infinity` if nothing is due. */
  get nextAt(): number {
    return Math.min(this.#soon.firstAt, this.#later.firstAt);
  }

  after(ms: number, task: Task): void {
    this.at(this.now + ms, task);
  }

  at(time: number, task: Task): void {
    if (time === Infinity) return;
    (time - this.now < SOON_MS ? this.#soon : this.#later).push(time, this.#order++, task);
  }

  /** `time` must be finite. */
  runUntil(time: number): void {
    for (;;) {
      // In a tie, the task that was further off was scheduled first.
      const heap = this.#soon.firstAt < this.#later.firstAt ? this.#soon : this.#later;
      if (!(heap.firstAt <= time)) break;
      this.now = heap.firstAt;
      heap.pop()();
    }
    if (time > this.now) this.now = time;
  }
}
