import { InvalidArgumentError } from 'commander';
import { METRICS, type Value } from '../research/sim/index.ts';
import { settingValue } from './flags.ts';

/** Adds a list such as `a,b` to those before it. */
export function addNames(text: string, names: string[] = []): string[] {
  const added = text.split(',').map((name) => name.trim());
  if (added.includes('')) throw new InvalidArgumentError('Give a list such as a,b, with no gaps.');
  return [...new Set([...names, ...added])];
}

export function addMetrics(text: string, before?: string[]): string[] {
  const all = Object.keys(METRICS);
  const names = text === 'all' ? all : addNames(text, before);
  const unknown = names.find((name) => !all.includes(name));
  if (unknown === undefined) return names;
  throw new InvalidArgumentError(
    `There is no metric "${unknown}". Give all, or some of ${all.join(', ')}.`,
  );
}

export interface SweepFlags {
  sweep?: string;
  vary?: Record<string, Value[]>;
}

/** Takes `key=1,2,3`, or the name of one of the scenario's sweeps. */
export function addSweep(text: string, before: SweepFlags = {}): SweepFlags {
  if (!text.includes('=')) {
    if (before.sweep === undefined) return { ...before, sweep: text };
    throw new InvalidArgumentError("Name only one of the scenario's sweeps, and add key=1,2,3.");
  }
  const [, key, values] = /^\s*([^=\s]+)\s*=(.*\S.*)$/.exec(text) ?? [];
  if (!key || !values)
    throw new InvalidArgumentError('Write it as key=values, such as gamma=1,2,3.');
  const steps = [...(before.vary?.[key] ?? []), ...addNames(values).map(settingValue)];
  return { ...before, vary: { ...before.vary, [key]: [...new Set(steps)] } };
}
