import type { Stage } from './stage.ts';

/** One figure, and the most that it may be. */
export interface Figure {
  value: number;
  unit: '×' | 'kB' | 's';
  atMost: number;
  /** 95% confidence. */
  interval?: [low: number, high: number];
  /** What the figure was made from, such as each side's median. */
  basis: { name: string; value: number; unit: 'ms' | 'kB' | 's' | 'MB' }[];
}

export interface Part {
  /** What is measured, against what. */
  title: string;
  /** Throws if a contestant gave a wrong answer, or got it from the wrong place. */
  measure(stage: Stage, rounds: number): Promise<Figure>;
}
