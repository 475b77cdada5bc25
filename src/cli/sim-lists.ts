import { SCHEMES } from '../schemes/table.ts';
import {
  METRICS,
  SETTING_RULES,
  SIM_DEFAULTS,
  type Scenario,
  type Settings,
} from '../research/sim/index.ts';
import type { Table } from '../research/sim/report/chart.ts';

const spell = (settings: Settings): string =>
  Object.entries(settings)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');

/** What `--list` can show. Each takes the scenario that was named, or else all of them. */
export const LISTS = {
  scenarios: (scenarios: Scenario[]): Table => ({
    head: ['scenario', 'about'],
    rows: scenarios.map(({ name, about = '' }) => [name, about]),
  }),

  sweeps: (scenarios: Scenario[]): Table => ({
    head: ['scenario', 'sweep', 'values', 'about'],
    rows: scenarios.flatMap(({ name, sweeps = {} }) =>
      Object.entries(sweeps).map(([sweep, { vary, about = '' }]) => {
        const values = Object.entries(vary).map(([key, steps]) => `${key}=${steps.join(',')}`);
        return [name, sweep, values.join(' '), about];
      }),
    ),
  }),

  schemes([only, ...others]: Scenario[]): Table {
    const labelled = (others.length === 0 ? (only?.schemes ?? []) : []).flatMap((one) =>
      typeof one === 'string' || !one.label
        ? []
        : [[one.label, `${one.scheme} ${spell(one.settings ?? {})}`]],
    );
    const plain = Object.entries(SCHEMES).map(([name, { defaults }]) => [name, spell(defaults)]);
    return { head: ['scheme', 'settings'], rows: [...plain, ...labelled] };
  },

  settings([only, ...others]: Scenario[]): Table {
    const values: Settings = { ...SIM_DEFAULTS, ...(others.length === 0 && only?.settings) };
    return {
      head: ['setting', 'value', 'meaning'],
      rows: Object.entries(SETTING_RULES).map(([name, { about, expects }]) => [
        name,
        String(values[name] ?? 'by scheme'),
        `${about} (${expects})`,
      ]),
    };
  },

  metrics: (): Table => ({
    head: ['metric', 'unit', 'meaning'],
    rows: Object.entries(METRICS).map(([name, { unit, about }]) => [name, unit, about]),
  }),
};
