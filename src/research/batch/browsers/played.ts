import { setTimeout as sleep } from 'node:timers/promises';
import type { Measures } from '../../sim/index.ts';
import type { Step } from './script.ts';

export interface Played {
  measures: Measures;
  /** Links that should have been made, and why each that could not be was not. */
  meetings: number;
  unlinked: string[];
  /** How long the browsers took to respond at all, for the slowest tenth of requests. */
  lagMs: number;
  /** How late the slowest tenth of locks, unlocks and reloads were done. */
  lateMs?: number;
  /** Uncaught in the browsers. */
  errors: string[];
}

/** A run's real time, from when it is made. */
export class Timeline {
  readonly #startedAt = performance.now();
  readonly #signal: AbortSignal | undefined;

  constructor(signal?: AbortSignal) {
    this.#signal = signal;
  }

  at(ms: number): Promise<void> {
    const leftMs = Math.max(0, this.#startedAt + ms - performance.now());
    return sleep(leftMs, undefined, { signal: this.#signal });
  }

  /** Starts each step at its time, without waiting for the one before. */
  async play(steps: Step[], perform: (step: Step) => Promise<void>): Promise<void> {
    const failure = new AbortController();
    const underWay: Promise<void>[] = [];
    for (const step of steps) {
      await this.at(step.atMs);
      failure.signal.throwIfAborted();
      underWay.push(perform(step).catch((error) => failure.abort(error)));
    }
    await Promise.all(underWay);
    failure.signal.throwIfAborted();
  }
}

export const slowestTenth = (valuesMs: number[]): number =>
  Float64Array.from(valuesMs).sort()[Math.floor(0.9 * valuesMs.length)] ?? 0;

export const finiteOnly = (values: Record<string, number>): Measures =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => Number.isFinite(value)));
