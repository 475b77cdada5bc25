import type { Found } from '../../core/terminal/boundary.ts';

export type Admission = (found: Found) => boolean;

/** Lim et al. 2006, §4.2: a copy nearer than `gamma` hops is close enough to borrow again. */
export const admitBeyond =
  (gamma: number): Admission =>
  (found) =>
    found.hops >= gamma;
