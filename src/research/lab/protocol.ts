import type { Tables } from '../../core/terminal/scheme.ts';
import type { Job, Measures } from '../sim/index.ts';

/** What the lab's page and its worker say to each other. Each order gets one answer. */

export interface Selection {
  /** The same node is shown on both sides. */
  node?: number | undefined;
  request?: { side: number; id: number } | undefined;
}

export type Advance =
  | { by: 'seconds'; seconds: number }
  /** Until anything is sent, asked or answered, or until the first side's next request has ended. */
  | { by: 'event' | 'request' };

export type Order =
  | { type: 'start'; jobs: Job[]; seed: number }
  | { type: 'advance'; advance: Advance; selection: Selection; wantsDetails: boolean };

/** Places run from 0 to 1 across the field. */
export interface Spot {
  x: number;
  y: number;
}

export interface NodeDot extends Spot {
  node: number;
  id: string;
  /** The share of its cache that is in use. */
  fill: number;
  isGateway: boolean;
  isOnline: boolean;
}

/** One transmission. A radio's broadcast has no `to`. */
export interface Leg {
  from: Spot;
  to: Spot | undefined;
  /** Where a flood came from. */
  via: Spot | undefined;
  hasDocument: boolean;
  /** Links that the packet had crossed. */
  depth: number;
}

export interface RequestRow {
  id: number;
  asker: string;
  key: string;
  startedAt: number;
  /** Absent while it is under way. */
  result?: { tookMs: number; source: string | undefined; hops: number };
}

export interface RequestPath extends RequestRow {
  at: Spot;
  legs: Leg[];
  /** Transmissions by kind of message. */
  counts: Record<string, number>;
  /** The terminals that the document passed, from its holder to the asker. */
  way: string[];
}

export interface Details {
  requests: RequestRow[];
  node: { id: string; neighbours: string[]; tables: Tables } | undefined;
}

export interface Side {
  dots: NodeDot[];
  /** Pairs of indices into `dots`. */
  links: Uint16Array;
  legs: Leg[];
  path: RequestPath | undefined;
  details: Details | undefined;
}

/** Each side's metrics, from the start until `time`. */
export interface Sample {
  time: number;
  measures: Measures[];
}

export interface Picture {
  time: number;
  isDone: boolean;
  sides: Side[];
  selection: Selection;
  /** With the details. */
  samples: Sample[] | undefined;
}

export type Reply = { picture: Picture } | { error: string };
