import { Simulation, type Job } from '../../sim/index.ts';

export type Step = { atMs: number } & (
  | { type: 'request'; node: number; key: string }
  | { type: 'range'; a: number; b: number; inRange: boolean }
);

/** Who meets, parts and asks for what, and when. None of it depends on what the scheme does. */
export function scriptOf(job: Job, seed: number): Step[] {
  const steps: Step[] = [];
  const now = (): number => 1000 * simulation.time;
  const simulation: Simulation = new Simulation(job, seed, {
    requested: (node, key) => steps.push({ atMs: now(), type: 'request', node, key }),
    met: (a, b, inRange) => steps.push({ atMs: now(), type: 'range', a, b, inRange }),
  });
  simulation.runUntil();
  return steps;
}
