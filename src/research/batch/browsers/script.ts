import { Simulation, type Job } from '../../sim/index.ts';
import type { Look } from '../../sim/observer.ts';
import { outageAt } from '../../sim/phones/uplink.ts';
import type { SimSettings } from '../../sim/settings.ts';

export type Step = { atMs: number } & (
  | {
      type: 'request';
      node: number;
      key: string;
      /** The simulator leaves out one that comes just before a lock, or that outlasts the run. */
      isCounted: boolean;
    }
  | { type: 'range'; a: number; b: number; inRange: boolean }
  | { type: 'look'; node: number; event: Look }
  | { type: 'outage' }
);

/** Who meets, parts, locks and asks for what, and when. None of it depends on what the scheme does. */
export function scriptOf(job: Job, seed: number): Step[] {
  const steps: Step[] = [];
  const now = (): number => 1000 * simulation.time;
  const simulation: Simulation = new Simulation(job, seed, {
    requested: (node, key) =>
      steps.push({ atMs: now(), type: 'request', node, key, isCounted: false }),
    answered({ node, startedAt }) {
      // The time has been through seconds and back.
      const asked = steps.findLast(
        (step) =>
          step.type === 'request' && step.node === node && Math.abs(step.atMs - startedAt) < 1e-6,
      );
      if (asked?.type === 'request') asked.isCounted = true;
    },
    met: (a, b, inRange) => steps.push({ atMs: now(), type: 'range', a, b, inRange }),
    looked: (node, event) => steps.push({ atMs: now(), type: 'look', node, event }),
  });
  simulation.runUntil();
  const atMs = outageAt(job.settings as SimSettings);
  if (atMs <= now()) steps.push({ atMs, type: 'outage' });
  return steps.sort((one, other) => one.atMs - other.atMs);
}
