import type { Table } from '../../src/research/sim/report/chart.ts';
import { formatEstimate, formatNumber } from '../../src/research/sim/report/numbers.ts';
import type { Estimate } from '../../src/research/sim/types.ts';
import { bestSettings } from './best-settings.ts';
import type { Contest } from './contests.ts';
import { CLIR_AS_PUBLISHED, OURS, Standings, type Entrant, type Measure } from './standings.ts';
import { judge, TARGETS, type Bound, type Verdict } from './targets.ts';

/** Every scheme's results in one contest. */
export interface Field {
  contest: Contest;
  standings: Standings;
}

export async function runField(contest: Contest, seeds: number, measure: Measure): Promise<Field> {
  const entrants: Entrant[] = Object.entries({ [OURS]: {}, ...bestSettings(contest) }).map(
    ([scheme, settings]) => ({ label: scheme, scheme, settings }),
  );
  const needsClir = TARGETS[contest.name]?.some(({ rivals }) =>
    rivals?.includes(CLIR_AS_PUBLISHED),
  );
  if (needsClir) entrants.push({ label: CLIR_AS_PUBLISHED, scheme: 'clir', settings: {} });
  return { contest, standings: await Standings.of(contest, entrants, seeds, measure) };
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

export const targetsTable = (fields: Field[]): Table => ({
  head: ['scenario', 'measure', OURS, 'the best rival', 'ratio', 'target'],
  rows: fields.flatMap(({ contest, standings }) =>
    (TARGETS[contest.name] ?? []).map((target, at) => [
      at === 0 ? contest.name : '',
      ...cellsOf(judge(target, standings)),
    ]),
  ),
});

export interface Column {
  title: string;
  field: Field;
  metric: string;
}

/** The means of every scheme, one a row. */
export function meansTable(columns: Column[]): Table {
  const labels = columns[0]?.field.standings.labels ?? [];
  return {
    head: ['scheme', ...columns.map(({ title }) => title)],
    rows: labels
      .filter((label) => label !== CLIR_AS_PUBLISHED)
      .map((label) => [
        label,
        ...columns.map(({ field, metric }) =>
          formatNumber(field.standings.estimate(label, metric).mean),
        ),
      ]),
  };
}
