import type { Settings } from '../../schemes/define.ts';

export type { Settings };
export type Value = Settings[string];

/** A scheme's name, or a scheme with settings of its own and a label that tells it apart. */
export type Contender = string | { scheme: string; label?: string; settings?: Settings };

export interface Sweep {
  about?: string;
  /** The values of each setting. Every combination is run. */
  vary: Record<string, Value[]>;
  /** In place of the scenario's own. */
  settings?: Settings;
  schemes?: Contender[];
}

/** An experiment, as JSON. */
export interface Scenario {
  name: string;
  about?: string;
  /** A built-in scenario that gives whatever this one leaves out. */
  extends?: string;
  settings?: Settings;
  /** What runs unless the caller names schemes. */
  schemes?: Contender[];
  /** The settings that a scheme has here, however it was chosen. */
  schemeSettings?: Record<string, Settings>;
  sweeps?: Record<string, Sweep>;
}

/**
 * One path a node: seconds, x and y in metres, then the next three, in order of time. A node goes
 * in a straight line between them, and stands still before the first and after the last.
 */
export interface MovementTrace {
  paths: number[][];
}

/** Nodes `a` and `b`, numbered from 0, can hear each other from `start` until `end`, in seconds. */
export interface Contact {
  a: number;
  b: number;
  start: number;
  end: number;
}

/** Time starts at 0. Contacts may come in any order, and may overlap. */
export interface ContactTrace {
  nodes: number;
  contacts: Contact[];
}

export interface PlanOptions {
  /** Scheme names, or labels from the scenario. */
  schemes?: readonly string[] | undefined;
  /** These outrank the scenario. A scheme's setting goes to the schemes that read it. */
  set?: Record<string, unknown> | undefined;
  /** The name of one of the scenario's sweeps. */
  sweep?: string | undefined;
  /** Values to sweep, combined with each other and with those of the named sweep. */
  vary?: Record<string, readonly unknown[]> | undefined;
  /** A trace decides `nodes`, and the defaults of `duration` and `warmUp`. */
  movement?: MovementTrace | undefined;
  contacts?: ContactTrace | undefined;
}

/** One scheme at one point of a sweep: checked, complete and fit for `structuredClone`. */
export interface Job {
  scenario: string;
  scheme: string;
  /** The scheme's name, unless the scenario gave it another. */
  label: string;
  /** Every setting of the simulator and of this scheme. */
  settings: Settings;
  /** This job's point in the sweep. */
  varied: Settings;
  movement?: MovementTrace;
  contacts?: ContactTrace;
}

/** The metrics of one run. One that has no value, such as `hops` with no success, is absent. */
export type Measures = Record<string, number>;

export interface Estimate {
  mean: number;
  /** Half the width of the 95% interval; null from a single seed. */
  ci95: number | null;
  /** How many seeds gave a value. Absent if all did. */
  seeds?: number;
}

export interface Result extends Omit<Job, 'movement' | 'contacts'> {
  seeds: number;
  metrics: Record<string, Estimate>;
}
