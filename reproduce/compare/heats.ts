import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { runAll, type Run } from '../../src/research/batch/pool.ts';
import { showProgress } from '../../src/cli/progress.ts';
import type { Measures } from '../../src/research/sim/index.ts';
import { SavedRuns } from '../saved-runs.ts';
import type { Heat } from './contests.ts';

export interface HeatOptions {
  threads?: number | undefined;
  /** Whether a scheme's runs from an earlier call may stand. */
  mayReuse(scheme: string): boolean;
}

function keyOf(run: Run): string {
  const [contest, scheme, settings, seed] = (run as Heat).name;
  const hash = createHash('sha256').update(JSON.stringify(settings)).digest('hex');
  return `${contest}-${scheme}-${hash.slice(0, 16)}-${seed}`;
}

/** Measures heats on every core, each only once. */
export function measurer(options: HeatOptions): (heats: Heat[]) => Promise<Measures[]> {
  const saved = new SavedRuns(join('.hopcache', 'compare'), keyOf);
  const done = new Set<string>();
  const isDone = (heat: Heat): boolean =>
    done.has(keyOf(heat)) || (options.mayReuse(heat.job.scheme) && saved.has(heat));
  return async (heats) => {
    const due = heats.filter((heat) => !isDone(heat));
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
    return heats.map((heat) => saved.read(heat));
  };
}
