import type { Measures, Settings } from '../../src/research/sim/index.ts';
import { estimate } from '../../src/research/sim/summary.ts';
import type { Estimate } from '../../src/research/sim/types.ts';
import { runOf, type Contest, type NamedRun } from './contests.ts';

export const OURS = 'adaptive';
/** CLIR as its paper sets it, which may send less than CLIR at its most successful. */
export const CLIR_AS_PUBLISHED = 'clir, as published';

/** Tuning, of any scheme, keeps to seeds below this. */
export const FIRST_SEED = 101;

export interface Entrant {
  label: string;
  scheme: string;
  settings: Settings;
}

export type Measure = (runs: NamedRun[]) => Promise<Measures[]>;

/** What each entrant measured in one contest, seed by seed. */
export class Results {
  readonly #runs: ReadonlyMap<string, readonly Measures[]>;

  constructor(runs: ReadonlyMap<string, readonly Measures[]>) {
    this.#runs = runs;
  }

  static async of(
    contest: Contest,
    entrants: Entrant[],
    seeds: number,
    measure: Measure,
  ): Promise<Results> {
    const runs = entrants.flatMap(({ scheme, settings }) =>
      Array.from({ length: seeds }, (_, at) => runOf(contest, scheme, settings, FIRST_SEED + at)),
    );
    const measured = await measure(runs);
    return new Results(
      new Map(entrants.map(({ label }) => [label, measured.splice(0, seeds)] as const)),
    );
  }

  get labels(): string[] {
    return [...this.#runs.keys()];
  }

  samples(label: string, metric: string): number[] {
    const runs = this.#runs.get(label);
    if (!runs) throw new Error(`"${label}" has not run.`);
    return runs.map((run) => run[metric] ?? NaN);
  }

  estimate(label: string, metric: string): Estimate {
    return estimate(this.samples(label, metric));
  }

  /** The one of these with the highest mean, or the lowest. */
  extreme(labels: string[], metric: string, end: 'highest' | 'lowest'): string {
    const sign = end === 'highest' ? -1 : 1;
    const rank = (label: string): number => sign * this.estimate(label, metric).mean;
    const measured = labels.filter((label) => !Number.isNaN(rank(label)));
    const [first] = measured.sort((a, b) => rank(a) - rank(b));
    if (first === undefined) throw new Error(`No entrant has a value for ${metric}.`);
    return first;
  }
}

/** A ratio of means. A seed gives both the same crowd and requests, so the interval is paired. */
export function ratioOf(ours: number[], theirs: number[]): Estimate {
  const base = estimate(theirs).mean;
  const mean = estimate(ours).mean / base;
  const residuals = ours.map((value, at) => (value - mean * (theirs[at] ?? NaN)) / base);
  return { mean, ci95: estimate(residuals).ci95 };
}
