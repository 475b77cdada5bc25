import type { Stage } from './stage.ts';

export type Target = { atMost: number } | { atLeast: number };

export interface Quantity {
  name: string;
  value: number;
  unit: '×' | 'ms' | 's' | 'fps' | 'kB' | 'MB' | 'MB/s' | 'copies' | 'files' | 'links' | 'tests';
}

/** A quantity that has a target. */
export interface Figure extends Quantity {
  target: Target;
  /** 95% confidence. */
  interval?: [low: number, high: number] | undefined;
}

export interface Result {
  /** What the figures were made from, such as each side's median. */
  basis: Quantity[];
  figures: Figure[];
}

export interface Part {
  /** What is measured, against what. */
  title: string;
  /** Samples of each contestant, unless `--rounds` says otherwise. */
  rounds?: number;
  /** Why it cannot run on this machine, if so. */
  obstacle?(): string | undefined;
  /** Throws if a contestant gave a wrong answer, or got it from the wrong place. */
  measure(stage: Stage, rounds: number): Promise<Result>;
}
