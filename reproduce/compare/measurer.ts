import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { runAll, type Run } from '../../src/research/batch/pool.ts';
import { showProgress } from '../../src/cli/progress.ts';
import type { Measures } from '../../src/research/sim/index.ts';
import { SavedRuns } from '../saved-runs.ts';
import type { NamedRun } from './contests.ts';

export interface MeasurerOptions {
  threads?: number | undefined;
  /** Whether a scheme's runs from an earlier call may stand. */
  mayReuse(scheme: string): boolean;
}

function keyOf(run: Run): string {
  const [contest, scheme, settings, seed] = (run as NamedRun).name;
  const hash = createHash('sha256').update(JSON.stringify(settings)).digest('hex');
  return `${contest}-${scheme}-${hash.slice(0, 16)}-${seed}`;
}

/** Measures runs on every core, each only once. */
export function measurer(options: MeasurerOptions): (runs: NamedRun[]) => Promise<Measures[]> {
  const saved = new SavedRuns(join('.hopcache', 'compare'), keyOf);
  const done = new Set<string>();
  const isDone = (run: NamedRun): boolean =>
    done.has(keyOf(run)) || (options.mayReuse(run.job.scheme) && saved.has(run));
  return async (runs) => {
    const due = runs.filter((run) => !isDone(run));
    const advance = showProgress(due.length);
    await runAll(due, {
      threads: options.threads,
      script: process.env.HOPCACHE_SIM_THREAD,
      onRun(run, measures) {
        // A trace would be most of the file.
        saved.write({ ...run, job: { ...run.job, contacts: undefined } }, measures);
        done.add(keyOf(run));
        advance();
      },
    });
    return runs.map((run) => saved.read(run));
  };
}
