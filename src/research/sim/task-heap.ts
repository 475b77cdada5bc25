export type Task = () => void;

/** Tasks by time, and then by order. The heap holds only numbers, so sifting it is cheap. */
export class TaskHeap {
  /** Three numbers a task: its time, its order, and its slot. */
  #heap = new Float64Array(3 * 64).fill(Infinity);
  #end = 0;
  readonly #tasks: (Task | undefined)[] = [];
  readonly #freeSlots: number[] = [];

  /** `Infinity` when empty. */
  get firstAt(): number {
    return this.#heap[0] as number;
  }

  push(time: number, order: number, task: Task): void {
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
    heap[index + 1] = order;
    heap[index + 2] = slot;
  }

  pop(): Task {
    const heap = this.#heap;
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
    heap[last] = Infinity;
    const task = this.#tasks[slot] as Task;
    this.#tasks[slot] = undefined;
    this.#freeSlots.push(slot);
    return task;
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
