/** `setTimeout` fires at once if given more. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Wakes a state machine in real time. */
export class Alarm {
  #dueAt = Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #wake: () => void;

  constructor(wake: () => void) {
    this.#wake = wake;
  }

  /** A machine ignores a wake that is too early, so the timer is only ever brought forward. */
  set(at: number, now: number): void {
    // By the timers' own clock, since the machine's may be set.
    const dueAt = performance.now() + at - now;
    if (dueAt >= this.#dueAt - 1) return;
    this.clear();
    this.#dueAt = dueAt;
    const ring = (): void => {
      this.#dueAt = Infinity;
      this.#wake();
    };
    this.#timer = setTimeout(ring, Math.min(Math.ceil(at - now), LONGEST_TIMER_MS));
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#dueAt = Infinity;
  }
}
