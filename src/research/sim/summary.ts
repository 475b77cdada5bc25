import { METRICS } from './metrics/table.ts';
import type { Estimate, Job, Measures, Result } from './types.ts';

/** The 97.5th percentile of Student's t, for 1 to 10 degrees of freedom. */
const STUDENT = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

/** Past the table, Fisher's expansion (Abramowitz and Stegun 26.7.5) is good to three decimals. */
const student = (freedom: number): number =>
  STUDENT[freedom - 1] ??
  1.95996 + 2.37227 / freedom + 2.8225 / freedom ** 2 + 2.5558 / freedom ** 3;

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export function estimate(samples: readonly number[]): Estimate {
  const count = samples.length;
  const mean = sum(samples) / count;
  if (count < 2) return { mean, ci95: null };
  const variance = sum(samples.map((sample) => (sample - mean) ** 2)) / (count - 1);
  return { mean, ci95: student(count - 1) * Math.sqrt(variance / count) };
}

/** As `estimate`, from a sample for each seed, where some seeds may have none. */
export function estimateOver(samples: readonly (number | undefined)[]): Estimate {
  const values = samples.filter((sample): sample is number => Number.isFinite(sample));
  return { ...estimate(values), ...(values.length < samples.length && { seeds: values.length }) };
}

/** One job's runs, a seed each. A metric is estimated from the runs in which it has a value. */
export function summarise(job: Job, runs: readonly Measures[]): Result {
  const metrics: Result['metrics'] = {};
  for (const name of Object.keys(METRICS)) {
    if (runs.some((run) => name in run)) metrics[name] = estimateOver(runs.map((run) => run[name]));
  }
  const { scenario, scheme, label, settings, varied } = job;
  return { scenario, scheme, label, settings, varied, seeds: runs.length, metrics };
}

/** Denko's NTO: the share of bytes that one job adds to another's, paired seed by seed. */
export function trafficOverhead(
  runs: readonly Measures[],
  baseline: readonly Measures[],
): Estimate {
  const bytes = (run: Measures | undefined): number => run?.bytesPerNode ?? NaN;
  return estimate(runs.map((run, seed) => bytes(run) / bytes(baseline[seed]) - 1));
}
