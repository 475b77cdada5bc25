import type { Estimate } from '../types.ts';

export interface Point extends Estimate {
  series: string;
  /** Numbers make a line. Anything else makes a place of its own on the axis. */
  x: number | string;
}

export interface Chart {
  title: string;
  xLabel: string;
  yLabel: string;
  points: Point[];
  /** Every series that a page may show, so that each keeps its colour from chart to chart. */
  palette?: string[];
  /** Its intervals then end at 1. */
  isShare?: boolean;
}

export interface Table {
  head: string[];
  rows: string[][];
}

export interface Section {
  title: string;
  note?: string;
  charts?: Chart[];
  table?: Table;
}

export interface Report {
  title: string;
  note: string;
  sections: Section[];
}
