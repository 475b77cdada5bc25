import type { Effect } from './boundary.ts';
import { Heap, type Scheduled } from '../heap.ts';

interface Timer extends Scheduled {
  run: (() => void) | undefined;
}

const NO_EFFECTS: readonly Effect[] = [];

/** What the parts of a terminal share while it handles one input: the time, timers and effects. */
export class Turn {
  now = 0;
  /** Most turns have no effect or one, so the list is made only when needed. */
  #effects: Effect[] | undefined;
  #timers = new Heap<Timer>();
  #order = 0;

  emit(effect: Effect): void {
    if (this.#effects) this.#effects.push(effect);
    else this.#effects = [effect];
  }

  takeEffects(): readonly Effect[] {
    const effects = this.#effects ?? NO_EFFECTS;
    this.#effects = undefined;
    return effects;
  }

  /** Returns a function that cancels the timer. */
  after(ms: number, run: () => void): () => void {
    const timer: Timer = { at: this.now + ms, order: this.#order++, run };
    if (ms < Infinity) this.#timers.push(timer);
    return () => {
      timer.run = undefined;
    };
  }

  get wakeAt(): number {
    const timers = this.#timers;
    while (timers.first && !timers.first.run) timers.pop();
    return timers.first?.at ?? Infinity;
  }

  runDueTimers(): void {
    while (this.wakeAt <= this.now) this.#timers.pop()?.run?.();
  }

  /** A clock that was set back must not put every deadline off by as much. */
  setClockBack(ms: number): void {
    const timers = this.#timers;
    this.#timers = new Heap();
    for (let timer = timers.pop(); timer; timer = timers.pop()) {
      timer.at -= ms;
      this.#timers.push(timer);
    }
  }
}
