import type { Settings } from '../src/sim/index.ts';
import type { Chart } from '../src/sim/report/chart.ts';
import type { Verdict } from './checks.ts';
import type { Curves } from './curves.ts';

/** One of a built-in scenario's sweeps. Figures that name the same one share its runs. */
export interface Experiment {
  scenario: string;
  sweep: string;
}

/** Each of `charts` and `claims` takes the results of `experiments`, in order. */
export interface Figure {
  /** What `npm run reproduce` calls it. */
  name: string;
  title: string;
  experiments: Experiment[];
  charts(...results: Curves[]): Chart[];
  /** What the paper says of the figure, in our words, and what we find. */
  claims(...results: Curves[]): Record<string, Verdict>;
  /** The place in `charts` of one that the docs show. */
  illustration?: number;
}

/** How much is run. `set` only ever changes the length of a run. */
export interface Size {
  seeds: number;
  set: Settings;
}

export interface Paper {
  name: string;
  title: string;
  sizes: { full: Size; quick: Size };
  figures: Figure[];
}
