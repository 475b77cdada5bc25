import { runsOf, type Run } from '../src/research/batch/pool.ts';
import { planJobs, type Job, type Measures, type Settings } from '../src/research/sim/index.ts';
import type { Chart, Table } from '../src/research/sim/report/chart.ts';
import type { Verdict } from './checks.ts';
import { Curves } from './curves.ts';
import type { Figure, Paper, Size } from './paper.ts';
import { keyOf } from './saved-runs.ts';

/** A figure, redrawn and judged. */
export interface Finding {
  paper: Paper;
  figure: Figure;
  method: string;
  charts: Chart[];
  claims: Table;
  held: number;
}

/** The settings that give a run its length. With none, it has the scenario's own. */
function lengthOf({ duration, warmUp }: Partial<Settings>, isWhole: boolean, size: Size): Settings {
  if (size.isQuick) return size.set;
  if (duration !== undefined && warmUp !== undefined && !size.isLong) return { duration, warmUp };
  return isWhole ? {} : size.set;
}

export function methodOf(seeds: number, { duration, warmUp }: Settings): string {
  const seconds = (value: unknown): string => `${Number(value).toLocaleString('en')} s`;
  return `${seeds} seeds of ${seconds(duration)}, measured after ${seconds(warmUp)}.`;
}

function sweepsOf({ experiments, isWhole }: Figure, size: Size): Job[][] {
  return experiments.map(({ scenario, set: own, ...options }) => {
    const { duration, warmUp, ...changes } = own ?? {};
    const length = lengthOf({ duration, warmUp }, isWhole === true, size);
    return planJobs(scenario, { ...options, set: { ...changes, ...length } });
  });
}

/** Every run that a paper's figures need, once. */
export function runsFor({ figures }: Paper, size: Size): Run[] {
  const jobs = figures.flatMap((figure) => sweepsOf(figure, size).flat());
  const runs = jobs.flatMap((job) => runsOf(job, size.seeds));
  return [...new Map(runs.map((run) => [keyOf(run), run])).values()];
}

const spell = ({ holds, isClear }: Verdict): string =>
  holds === null ? 'no data' : `${holds ? 'yes' : 'no'}${isClear ? '' : ', within noise'}`;

export function judge(paper: Paper, size: Size, measuresOf: (run: Run) => Measures): Finding[] {
  const measure = (job: Job): Measures[] => runsOf(job, size.seeds).map(measuresOf);
  return paper.figures.map((figure) => {
    const sweeps = sweepsOf(figure, size);
    const results = sweeps.map(
      (jobs) => new Curves(jobs.map((job) => ({ job, runs: measure(job) }))),
    );
    const claims = Object.entries(figure.claims(...results));
    return {
      paper,
      figure,
      method: methodOf(size.seeds, sweeps[0]?.[0]?.settings ?? {}),
      charts: figure.charts(...results),
      claims: {
        head: [figure.claimant ?? 'The paper says', 'We find', 'Holds'],
        rows: claims.map(([words, verdict]) => [words, verdict.ours, spell(verdict)]),
      },
      held: claims.filter(([, { holds }]) => holds).length,
    };
  });
}
