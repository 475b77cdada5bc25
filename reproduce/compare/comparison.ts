import type { Table } from '../../src/research/sim/report/chart.ts';
import { formatEstimate, formatNumber } from '../../src/research/sim/report/numbers.ts';
import { markedAsVariant } from '../../src/research/sim/report/variant.ts';
import type { Estimate } from '../../src/research/sim/types.ts';
import { bestSettings } from './best-settings.ts';
import { RADIO_CONTESTS, type Contest } from './contests.ts';
import { CLIR_AS_PUBLISHED, OURS, Results, type Entrant, type Measure } from './results.ts';
import { judge, TARGETS, type Bound, type Verdict } from './targets.ts';

/** Every scheme's results in one contest. */
export interface Comparison {
  contest: Contest;
  results: Results;
}

export async function compareAll(
  contest: Contest,
  seeds: number,
  measure: Measure,
): Promise<Comparison> {
  const entrants: Entrant[] = Object.entries({ [OURS]: {}, ...bestSettings(contest) }).map(
    ([scheme, settings]) => ({ label: scheme, scheme, settings }),
  );
  const needsClir = TARGETS[contest.name]?.some(({ rivals }) =>
    rivals?.includes(CLIR_AS_PUBLISHED),
  );
  if (needsClir) entrants.push({ label: CLIR_AS_PUBLISHED, scheme: 'clir', settings: {} });
  return { contest, results: await Results.of(contest, entrants, seeds, measure) };
}

/** Three decimals, since some targets are a few hundredths from 1. */
export const formatRatio = ({ mean, ci95 }: Estimate): string =>
  `${mean.toFixed(3)}×${ci95 === null ? '' : ` ± ${ci95.toFixed(3)}`}`;

export function formatBound(bound: Bound, unit: string, isMet: boolean): string {
  const limit = 'atLeast' in bound ? `at least ${bound.atLeast}` : `at most ${bound.atMost}`;
  return `${limit}${unit}, ${isMet ? 'met' : '**missed**'}`;
}

const cellsOf = ({ target, ours, rival, isMet }: Verdict): string[] => [
  target.what,
  formatEstimate(ours),
  rival ? `${formatEstimate(rival.value)}, ${rival.label}` : '',
  rival ? formatRatio(rival.ratio) : '',
  formatBound(target.bound, rival ? '×' : '', isMet),
];

/** Marks our scheme if it ran on a radio in any of these comparisons. */
const shown = (label: string, comparisons: Comparison[]): string =>
  label === OURS && comparisons.some(({ contest }) => RADIO_CONTESTS.includes(contest))
    ? markedAsVariant(label)
    : label;

export const targetsTable = (comparisons: Comparison[]): Table => ({
  head: ['scenario', 'measure', shown(OURS, comparisons), 'the best rival', 'ratio', 'target'],
  rows: comparisons.flatMap(({ contest, results }) =>
    (TARGETS[contest.name] ?? []).map((target, at) => [
      at === 0 ? contest.name : '',
      ...cellsOf(judge(target, results)),
    ]),
  ),
});

export interface Column {
  title: string;
  comparison: Comparison;
  metric: string;
}

/** The means of every scheme, one a row. */
export function meansTable(columns: Column[]): Table {
  const comparisons = columns.map(({ comparison }) => comparison);
  const labels = comparisons[0]?.results.labels ?? [];
  return {
    head: ['scheme', ...columns.map(({ title }) => title)],
    rows: labels
      .filter((label) => label !== CLIR_AS_PUBLISHED)
      .map((label) => [
        shown(label, comparisons),
        ...columns.map(({ comparison, metric }) =>
          formatNumber(comparison.results.estimate(label, metric).mean),
        ),
      ]),
  };
}
