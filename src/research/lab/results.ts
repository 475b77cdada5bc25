import { METRICS, type Job } from '../sim/index.ts';
import type { Sample } from './protocol.ts';
import { csvField } from '../sim/report/tables.ts';

/** A row for each scheme at each sample, with its settings. Every metric runs from the warm-up's end until `seconds`. */
export function samplesAsCsv(
  jobs: readonly Job[],
  seed: number,
  samples: readonly Sample[],
): string {
  const metrics = Object.keys(METRICS).filter((name) =>
    samples.some(({ measures }) => measures.some((each) => name in each)),
  );
  const names = [...new Set(jobs.flatMap(({ settings }) => Object.keys(settings)))];
  const rows = jobs.flatMap(({ scenario, label, settings }, side) =>
    samples.map(({ time, measures }) => [
      scenario,
      label,
      seed,
      time,
      ...metrics.map((name) => measures[side]?.[name]),
      ...names.map((name) => settings[name]),
    ]),
  );
  return [
    ['scenario', 'scheme', 'seed', 'seconds', ...metrics, ...names.map((name) => `set.${name}`)],
    ...rows,
  ]
    .map((row) => `${row.map(csvField).join()}\n`)
    .join('');
}

export function download(name: string, csv: string): void {
  const href = URL.createObjectURL(new Blob([csv], { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
