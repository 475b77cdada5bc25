import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { runJob, Simulation, type Job, type Measures } from '../sim/index.ts';

export interface Run {
  job: Job;
  seed: number;
  /** Adds `memoryPerNode`, which is the one measure that varies a little between equal runs. */
  isWeighed?: boolean | undefined;
}

/** Of this thread alone. */
function bytesInUse(): number {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  // The first collection only marks an array's buffer as free.
  collect();
  collect();
  const heap = getHeapStatistics();
  return heap.used_heap_size + heap.external_memory;
}

/** A terminal's memory is what letting go of them all sets free, so the simulator's is left out. */
export function measure({ job, seed, isWeighed }: Run): Measures {
  if (!isWeighed) return runJob(job, seed);
  const simulation = new Simulation(job, seed);
  simulation.runUntil();
  const heldBytes = bytesInUse();
  const terminals = simulation.dismiss();
  const memoryPerNode = (heldBytes - bytesInUse()) / terminals;
  return { ...simulation.measures(), memoryPerNode };
}
