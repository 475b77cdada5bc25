import type { Effect, Input, TerminalConfig } from '../core/boundary.ts';
import { Terminal } from '../core/terminal.ts';
import type { EventQueue } from './queue.ts';

/** One of the product's terminals, on the simulated clock. */
export class Station {
  readonly terminal: Terminal;
  readonly #clock: EventQueue;
  readonly #perform: (effect: Effect) => void;
  /** The earliest alarm in the queue. One that proves too early is cheaper to ignore than remove. */
  #alarmAt = Infinity;

  constructor(config: TerminalConfig, clock: EventQueue, perform: (effect: Effect) => void) {
    this.terminal = new Terminal(config);
    this.#clock = clock;
    this.#perform = perform;
  }

  tell(input: Input): void {
    const effects = this.terminal.handle(this.#clock.now, input);
    for (let index = 0; index < effects.length; index++) this.#perform(effects[index] as Effect);
    this.#setAlarm();
  }

  #setAlarm(): void {
    const { wakeAt } = this.terminal;
    if (wakeAt >= this.#alarmAt) return;
    this.#alarmAt = Math.max(wakeAt, this.#clock.now);
    this.#clock.at(this.#alarmAt, this.#ring);
  }

  readonly #ring = (): void => {
    const { now } = this.#clock;
    if (now !== this.#alarmAt) return;
    this.#alarmAt = Infinity;
    if (this.terminal.wakeAt <= now) this.tell({ type: 'wake' });
    else this.#setAlarm();
  };
}
