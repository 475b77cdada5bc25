/** Time is counted in ticks, so that a worker that was frozen does not blame the store on waking. */
const TICK_MS = 500;

export class StuckStore extends Error {
  override name = 'StuckStore';

  constructor() {
    super('IndexedDB has stopped answering.');
  }
}

/**
 * Gives up on a database that has finished nothing for `deadlineMs`, as when a frozen tab holds a
 * transaction. From then on it refuses work at once, until some of the earlier work has finished.
 */
export class Watchdog {
  readonly #deadlineMs: number;
  readonly #waiting = new Set<(error: StuckStore) => void>();
  #quietMs = 0;
  #ticks: ReturnType<typeof setInterval> | undefined;

  constructor(deadlineMs: number) {
    this.#deadlineMs = deadlineMs;
  }

  watch<T>(start: () => Promise<T>): Promise<T> {
    if (this.#quietMs >= this.#deadlineMs) return Promise.reject(new StuckStore());
    this.#ticks ??= setInterval(() => this.#tick(), TICK_MS);
    return new Promise((resolve, reject) => {
      this.#waiting.add(reject);
      const progress = (): void => {
        this.#waiting.delete(reject);
        this.#quietMs = 0;
      };
      start().finally(progress).then(resolve, reject);
    });
  }

  #tick(): void {
    if (this.#waiting.size > 0 && (this.#quietMs += TICK_MS) < this.#deadlineMs) return;
    for (const reject of this.#waiting) reject(new StuckStore());
    this.#waiting.clear();
    clearInterval(this.#ticks);
    this.#ticks = undefined;
  }
}
