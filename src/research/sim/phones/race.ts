import type { Found } from '../../../core/terminal/boundary.ts';
import type { EventQueue } from '../queue.ts';

/** Lasts until there is a winner or `isOver`, and for at most `ms`. */
export interface Wait {
  isOver(): boolean;
  ms?: number;
}

/** The worker's `async` functions, on the simulated clock. */
export type Steps = Generator<Wait, void, void>;

/** Sources that are tried side by side. The first to deliver wins. */
export class Race {
  winner: Found | undefined;
  #running = 0;
  #steps: Steps | undefined;
  #wait: Wait | undefined;
  readonly #clock: EventQueue;

  constructor(clock: EventQueue) {
    this.#clock = clock;
  }

  readonly isExhausted = (): boolean => this.#running === 0;

  /** Returns the function that ends this attempt. */
  enter(): (found: Found | undefined) => void {
    this.#running++;
    return (found) => {
      this.#running--;
      this.winner ??= found;
      const wait = this.#wait;
      // Not at once, since the terminal may be in the middle of its effects.
      if (wait && this.#isOver(wait)) this.#clock.after(0, () => this.#resume(wait));
    };
  }

  run(steps: Steps): void {
    this.#steps = steps;
    this.#resume(undefined);
  }

  abandon(): void {
    this.#steps = undefined;
  }

  #isOver(wait: Wait): boolean {
    return this.winner !== undefined || wait.isOver();
  }

  #resume(from: Wait | undefined): void {
    if (from !== this.#wait || !this.#steps) return;
    this.#wait = undefined;
    for (let step = this.#steps.next(); !step.done; step = this.#steps.next()) {
      const wait = step.value;
      if (this.#isOver(wait)) continue;
      this.#wait = wait;
      return this.#clock.after(wait.ms ?? Infinity, () => this.#resume(wait));
    }
  }
}
