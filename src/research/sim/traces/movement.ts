import type { Trace } from './trace.ts';

/** Seconds and metres. */
export interface Waypoint {
  time: number;
  x: number;
  y: number;
}

/** The field starts at 0, 0, so a trace that strays below either is moved into it whole. */
export function movementTrace(paths: Waypoint[][]): Trace {
  const all = paths.flat();
  const left = all.reduce((least, { x }) => Math.min(least, x), 0);
  const bottom = all.reduce((least, { y }) => Math.min(least, y), 0);
  const flatten = ({ time, x, y }: Waypoint): number[] => [time, x - left, y - bottom];
  return { movement: { paths: paths.map((path) => path.flatMap(flatten)) } };
}
