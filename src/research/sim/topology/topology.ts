import type { Point } from '../mobility/leg.ts';

/** Who can hear whom by radio, at the time on the simulation's clock. */
export interface Topology {
  /** Writes the nodes in range into `found`, and returns how many there are. */
  neighbours(node: number, found: Int32Array): number;
  /** In square metres. Without positions, it is 0 between nodes in contact and infinite otherwise. */
  squaredDistance(a: number, b: number): number;
  position(node: number): Point | undefined;
}
