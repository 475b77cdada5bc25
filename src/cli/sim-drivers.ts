import { browsersFor, playAll } from '../research/batch/browsers/index.ts';
import type { Run } from '../research/batch/measure.ts';
import { runAll, runsOf } from '../research/batch/pool.ts';
import { summarise, type Job, type Measures, type Result } from '../research/sim/index.ts';
import { checkRoomFor } from '../testing/room.ts';
import { counted, Interrupted, onStopSignal, say, warn } from './output.ts';
import { showProgress } from './progress.ts';

export const DRIVERS = ['sim', 'browser', 'both'] as const;

export interface DriverFlags {
  driver: (typeof DRIVERS)[number];
  seeds?: number;
  /** The first. */
  seed?: number;
  threads?: number;
  memory?: true;
}

/** A run on browsers takes minutes. */
export const seedsOf = ({ seeds, seed, driver }: DriverFlags): number =>
  seeds ?? (driver === 'sim' && seed === undefined ? 3 : 1);

async function onBrowsers(runs: Run[]): Promise<Measures[]> {
  const most = Math.max(...runs.map(browsersFor));
  checkRoomFor(most);
  const [browsers, duration] = [counted(most, 'browser'), runs[0]?.job.settings.duration];
  say(`Playing ${counted(runs.length, 'run')} of ${duration} s on ${browsers}, in real time.`);
  const stop = new AbortController();
  const forget = onStopSignal((signal) => stop.abort(new Interrupted(signal)));
  try {
    return await playAll(runs, { signal: stop.signal, onRun: showProgress(runs.length), warn });
  } catch (error) {
    throw stop.signal.aborted ? stop.signal.reason : error;
  } finally {
    forget();
  }
}

/** With both drivers, each job has two results, which `varied.driver` tells apart. */
export async function drive(jobs: Job[], flags: DriverFlags): Promise<Result[]> {
  const { driver, threads, memory, seed = 1 } = flags;
  const seeds = seedsOf(flags);
  const runs = jobs
    .flatMap((job) => runsOf(job, seeds))
    .map((run) => ({ ...run, seed: run.seed - 1 + seed, isWeighed: memory }));
  const resultsOf = (measured: Measures[]): Result[] =>
    jobs.map((job, at) => summarise(job, measured.slice(at * seeds, (at + 1) * seeds)));
  if (driver === 'sim') {
    return resultsOf(await runAll(runs, { threads, onRun: showProgress(runs.length) }));
  }
  const real = resultsOf(await onBrowsers(runs));
  if (driver === 'browser') return real;
  const marked = (result: Result, name: string): Result => ({
    ...result,
    varied: { ...result.varied, driver: name },
  });
  return resultsOf(await runAll(runs, { threads })).flatMap((simulated, at) => [
    marked(simulated, 'sim'),
    marked(real[at] as Result, 'browser'),
  ]);
}
