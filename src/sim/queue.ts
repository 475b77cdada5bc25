export type Task = () => void;

/**
 * The simulated clock, in milliseconds, and what is due on it. Equal times run in the order that
 * they were scheduled. The heap holds only numbers, so that sifting it costs no write barriers.
 */
export class EventQueue {
  now = 0;
  /** Three numbers an event: its time, its order, and the slot of its task. */
  #heap = new Float64Array(3 * 256);
  #end = 0;
  #order = 0;
  readonly #tasks: (Task | undefined)[] = [];
  readonly #freeSlots: number[] = [];

  /** `Infinity` if nothing is due. */
  get nextAt(): number {
    return this.#end > 0 ? (this.#heap[0] as number) : Infinity;
  }

  after(ms: number, task: Task): void {
    this.at(this.now + ms, task);
  }

  at(time: number, task: Task): void {
    if (time === Infinity) return;
    if (this.#end === this.#heap.length) this.#grow();
    const slot = this.#freeSlots.pop() ?? this.#tasks.length;
    this.#tasks[slot] = task;
    const heap = this.#heap;
    let index = this.#end;
    this.#end += 3;
    while (index > 0) {
      const parent = 3 * (((index - 3) / 6) | 0);
      if ((heap[parent] as number) <= time) break;
      move(heap, parent, index);
      index = parent;
    }
    heap[index] = time;
    heap[index + 1] = this.#order++;
    heap[index + 2] = slot;
  }

  runUntil(time: number): void {
    while (this.#end > 0 && (this.#heap[0] as number) <= time) this.#runFirst();
    if (time > this.now) this.now = time;
  }

  #runFirst(): void {
    const heap = this.#heap;
    this.now = heap[0] as number;
    const slot = (heap[2] as number) | 0;
    const last = (this.#end -= 3);
    let index = 0;
    for (let child = 3; child < last; child = 2 * index + 3) {
      if (child + 3 < last && isBefore(heap, child + 3, child)) child += 3;
      if (!isBefore(heap, child, last)) break;
      move(heap, child, index);
      index = child;
    }
    move(heap, last, index);
    const task = this.#tasks[slot] as Task;
    this.#tasks[slot] = undefined;
    this.#freeSlots.push(slot);
    task();
  }

  #grow(): void {
    const larger = new Float64Array(2 * this.#heap.length);
    larger.set(this.#heap);
    this.#heap = larger;
  }
}

function isBefore(heap: Float64Array, a: number, b: number): boolean {
  const gap = (heap[a] as number) - (heap[b] as number);
  return gap < 0 || (gap === 0 && (heap[a + 1] as number) < (heap[b + 1] as number));
}

function move(heap: Float64Array, from: number, to: number): void {
  heap[to] = heap[from] as number;
  heap[to + 1] = heap[from + 1] as number;
  heap[to + 2] = heap[from + 2] as number;
}
