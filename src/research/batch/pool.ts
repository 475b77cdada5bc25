import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Job, Measures } from '../sim/index.ts';
import { measure, type Run } from './measure.ts';

export type { Run };

export interface PoolOptions {
  /** One for each core by default. With one, the runs block this thread. */
  threads?: number | undefined;
  /** The built `sim-thread.ts`, if it is not beside this module. */
  script?: string | URL | undefined;
  /** Called as each run ends, in no fixed order. */
  onRun?(run: Run, measures: Measures): void;
}

const THREAD_SCRIPT = 'sim-thread.js';

/** Resolves to the measures in the order of `runs`, whichever thread did each and when. */
export async function runAll(runs: readonly Run[], options: PoolOptions = {}): Promise<Measures[]> {
  const { script = new URL(THREAD_SCRIPT, import.meta.url), onRun } = options;
  const threads = Math.min(options.threads ?? availableParallelism(), runs.length);
  const measured: Measures[] = [];
  const finish = (index: number, run: Run, measures: Measures): void => {
    measured[index] = measures;
    onRun?.(run, measures);
  };
  if (threads <= 1) {
    runs.forEach((run, index) => finish(index, run, measure(run)));
    return measured;
  }

  // The threads share one iterator, so each takes the next run as soon as it is free.
  const queue = runs.entries();
  const drain = async (worker: Worker): Promise<void> => {
    for (const [index, run] of queue) {
      worker.postMessage(run);
      const [measures] = await once(worker, 'message');
      finish(index, run, measures as Measures);
    }
  };
  const workers = Array.from({ length: threads }, () => new Worker(script));
  try {
    await Promise.all(workers.map(drain));
    return measured;
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

/** Seeds count from 1, so a longer series repeats a shorter one and then goes on. */
export const runsOf = (job: Job, seeds: number): Run[] =>
  Array.from({ length: seeds }, (_, index) => ({ job, seed: index + 1 }));
