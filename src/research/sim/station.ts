import type { Effect, Input, TerminalConfig } from '../../core/terminal/boundary.ts';
import { Terminal } from '../../core/terminal/terminal.ts';
import type { Ends, Medium } from './media/medium.ts';
import type { EventQueue } from './queue.ts';

type Perform = (node: number, effect: Effect) => void;

/** Does the effects that mean the same in every run, and passes on the others. */
export function performer({ observer, numberOf }: Ends, medium: Medium, others: Perform): Perform {
  return (node, effect) => {
    switch (effect.type) {
      case 'broadcast':
        return medium.broadcast(node, effect.packet);
      case 'send':
        return medium.send(node, numberOf(effect.to), effect.packet);
      case 'drop':
        observer.traced(node, 'drop', effect.neighbour);
        return medium.drop?.(node, numberOf(effect.neighbour));
      case 'write':
        return observer.cached(node, effect.entry.key, true);
      case 'remove':
        return observer.cached(node, effect.key, false);
      case 'trace':
        return observer.traced(node, effect.event, effect.key);
      default:
        return others(node, effect);
    }
  };
}

/** One of the product's terminals, on the simulated clock. */
export class Station {
  /** Undefined once it has stopped. */
  terminal: Terminal | undefined;
  readonly #clock: EventQueue;
  readonly #perform: (effect: Effect) => void;
  /** The earliest alarm in the queue. One that proves too early is cheaper to ignore than remove. */
  #alarmAt = Infinity;
  #isFrozen = false;

  constructor(config: TerminalConfig, clock: EventQueue, perform: (effect: Effect) => void) {
    this.terminal = new Terminal(config);
    this.#clock = clock;
    this.#perform = perform;
  }

  tell(input: Input): void {
    const { terminal } = this;
    if (!terminal) return;
    const effects = terminal.handle(this.#clock.now, input);
    for (let index = 0; index < effects.length; index++) this.#perform(effects[index] as Effect);
    this.#setAlarm();
  }

  /** Its timers wait until it thaws, as a locked phone's do. */
  freeze(): void {
    this.#isFrozen = true;
  }

  thaw(): void {
    this.#isFrozen = false;
    this.#setAlarm();
  }

  stop(): void {
    this.terminal = undefined;
  }

  #setAlarm(): void {
    const wakeAt = this.terminal?.wakeAt ?? Infinity;
    if (wakeAt >= this.#alarmAt) return;
    this.#alarmAt = Math.max(wakeAt, this.#clock.now);
    this.#clock.at(this.#alarmAt, this.#ring);
  }

  readonly #ring = (): void => {
    const { now } = this.#clock;
    if (now !== this.#alarmAt) return;
    this.#alarmAt = Infinity;
    if (this.#isFrozen || !this.terminal) return;
    if (this.terminal.wakeAt <= now) this.tell({ type: 'wake' });
    else this.#setAlarm();
  };
}
