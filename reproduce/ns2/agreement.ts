import { estimate } from '../../src/research/sim/index.ts';
import type { Table } from '../../src/research/sim/report/chart.ts';
import { formatNumber } from '../../src/research/sim/report/numbers.ts';
import type { Figures } from './trial.ts';

/** One density at one load. Each list has a run for each seed. */
export interface Cell {
  nodes: number;
  interval: number;
  ns2: Figures[];
  aodv: Figures[];
  hopcache: Figures[];
}

const signed = (value: number, digits: number): string =>
  `${value < 0 ? '−' : '+'}${Math.abs(value).toFixed(digits)}`;

const BY_DIFFERENCE = {
  most: 0.03,
  gap: (ours: number, theirs: number): number => ours - theirs,
  show: (gap: number): string => signed(gap, 3),
};
const BY_RATIO = {
  most: 0.2,
  gap: (ours: number, theirs: number): number => ours / theirs - 1,
  show: (gap: number): string => `${signed(100 * gap, 0)}%`,
};

const MEASURES = [
  { name: 'success', title: 'delivery', ...BY_DIFFERENCE },
  { name: 'delayMs', title: 'delay, ms', ...BY_RATIO },
  { name: 'routingPerRequest', title: 'routing packets a request', ...BY_RATIO },
] as const;

/** The gap is between the means over seeds. */
export function agreementTable(cells: readonly Cell[]): Table {
  const rows = cells.flatMap(({ nodes, interval, ns2, aodv, hopcache }) =>
    MEASURES.map(({ name, title, most, gap, show }, at) => {
      const meanOf = (runs: Figures[]): number => estimate(runs.map((run) => run[name])).mean;
      const found = gap(meanOf(aodv), meanOf(ns2));
      return [
        at === 0 ? `${nodes} nodes, ${interval} s` : '',
        title,
        formatNumber(meanOf(ns2)),
        formatNumber(meanOf(aodv)),
        `${show(found)}, ${Math.abs(found) <= most ? 'met' : 'missed'}`,
        formatNumber(meanOf(hopcache)),
      ];
    }),
  );
  return { head: ['case', 'measure', 'ns-2', 'our AODV', 'gap', "Hopcache's routing"], rows };
}
