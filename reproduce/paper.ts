import type { PlanOptions, Settings } from '../src/research/sim/index.ts';
import type { Chart } from '../src/research/sim/report/chart.ts';
import type { Verdict } from './checks.ts';
import type { Curves } from './curves.ts';

/** A sweep of a built-in scenario. Figures that need the same runs share them. */
export interface Experiment extends Pick<PlanOptions, 'sweep' | 'vary' | 'schemes'> {
  scenario: string;
  /** Changes to the scenario. Its `duration` and `warmUp` give way in a quick or a long run. */
  set?: Settings;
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
  /** Runs at the scenario's own length, where the paper's other figures are cut short. */
  isWhole?: true;
  /** Heads the claims, if they are not the paper's. */
  claimant?: string;
  /** The place in `charts` of one that the docs show. */
  illustration?: number;
}

/** How much is run. `set` only ever changes the length of a run. */
export interface Size {
  seeds: number;
  set: Settings;
  /** Shortens even the figures that ask for whole runs. */
  isQuick?: boolean;
  /** Lengthens even the experiments that are cut short. */
  isLong?: boolean;
}

export interface Paper {
  name: string;
  title: string;
  sizes: { full: Size; quick: Size };
  figures: Figure[];
}
