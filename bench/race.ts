import { setTimeout as sleep } from 'node:timers/promises';
import type { Contestant } from './contestant.ts';
import { Documents, SMALL_BYTES } from './documents.ts';
import type { Figure, Quantity, Target } from './part.ts';
import { interval, median, quantile } from './statistics.ts';

/** A page's clock ticks every 0.1 ms, too coarse for one fetch. */
const FETCHES_A_SAMPLE = 5;
const WARM_UP_ROUNDS = 10;
/** Lets one contestant's background work end, so that it is not charged to the next. */
const REST_MS = 80;

/** One contestant's samples, a round each. */
export interface Lane {
  name: string;
  samples: number[];
}

export const medianOf = ({ name, samples }: Lane, unit: Quantity['unit'] = 'ms'): Quantity => ({
  name,
  value: median(samples),
  unit,
});

export const slowTenthOf = ({ name, samples }: Lane): Quantity => ({
  name: `${name}, 90th percentile`,
  value: quantile(samples, 0.9),
  unit: 'ms',
});

export function ratio(name: string, ours: Lane, theirs: Lane, target: Target): Figure {
  return {
    name,
    value: median(ours.samples) / median(theirs.samples),
    unit: '×',
    target,
    interval: interval(ours.samples, theirs.samples, (one, other) => one / other),
  };
}

/** Each contestant takes one sample a round, and a different one goes first each time. */
export async function takeTurns<const All extends readonly Contestant[]>(
  contestants: All,
  rounds: string[][],
  sample: (contestant: Contestant, paths: string[]) => Promise<number>,
): Promise<{ [At in keyof All]: Lane }> {
  const lanes = contestants.map((contestant) => ({ contestant, samples: [] as number[] }));
  for (const [round, paths] of rounds.entries()) {
    const first = round % lanes.length;
    for (const { contestant, samples } of [...lanes.slice(first), ...lanes.slice(0, first)]) {
      await sleep(REST_MS);
      samples.push(await sample(contestant, paths));
    }
  }
  return lanes.map(({ contestant: { name }, samples }) => ({ name, samples })) as {
    [At in keyof All]: Lane;
  };
}

/** Hopcache and its rivals take turns to fetch the same small documents, each document once. */
export class Race extends Documents {
  readonly #rounds: string[][];

  constructor(rounds: number) {
    super();
    const length = WARM_UP_ROUNDS + rounds;
    this.#rounds = Array.from({ length }, () => this.add(FETCHES_A_SAMPLE, SMALL_BYTES));
  }

  async run<const All extends readonly Contestant[]>(
    ...contestants: All
  ): Promise<{ [At in keyof All]: Lane }> {
    const sample = this.time.bind(this);
    await takeTurns(contestants, this.#rounds.slice(0, WARM_UP_ROUNDS), sample);
    return takeTurns(contestants, this.#rounds.slice(WARM_UP_ROUNDS), sample);
  }
}
