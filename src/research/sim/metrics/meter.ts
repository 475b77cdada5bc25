import type { Observer } from '../observer.ts';
import type { EventQueue } from '../queue.ts';
import type { SimSettings } from '../settings.ts';
import type { Measures } from '../types.ts';
import { COLLECTORS, type Collector } from './collectors.ts';

export interface Meter {
  observers: Observer[];
  read(): Measures;
}

/** A request is measured once it has ended, if it began after the warm-up. */
export function createMeter(
  settings: SimSettings,
  clock: EventQueue,
  further: readonly Collector[],
): Meter {
  const collectors = [...COLLECTORS.map((collect) => collect(settings, clock)), ...further];
  let requests = 0;
  const counter: Observer = {
    answered({ startedAt }) {
      if (startedAt >= 1000 * settings.warmUp) requests++;
    },
  };
  return {
    observers: [counter, ...collectors],
    read() {
      const values = collectors.flatMap((collector) => Object.entries(collector.read(requests)));
      return Object.fromEntries(values.filter(([, value]) => Number.isFinite(value)));
    },
  };
}
