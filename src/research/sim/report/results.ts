import { METRICS } from '../metrics/table.ts';
import { SETTING_RULES } from '../plan.ts';
import type { Result, Value } from '../types.ts';
import type { Chart, Point, Report, Section, Table } from './chart.ts';
import { metricLabel, settingLabel } from './labels.ts';
import { resultsTable, variedNames } from './tables.ts';
import { isRadioVariant, RADIO_VARIANT_NOTE, shownLabel } from './variant.ts';

const ABREAST_NOTE = 'Schemes stand side by side at each value, so that none hides another.';
const FEWER_SEEDS_NOTE =
  'A ringed point has fewer seeds, since the others gave no value, and the table says how many.';

export const axisValue = (value: Value): Point['x'] =>
  value === 'inf' ? Infinity : typeof value === 'number' ? value : String(value);

/** How a chart of that metric is labelled and bounded. */
export const axisOf = (metric: string): Pick<Chart, 'yLabel' | 'isShare'> => ({
  yLabel: metricLabel(metric),
  isShare: METRICS[metric]?.unit === 'share',
});

/** The first swept setting is the horizontal axis. With none, the schemes are. */
function chartOf(results: readonly Result[], metric: string): Chart {
  const [setting] = variedNames(results);
  const points = results.flatMap((result): Point[] => {
    const { varied, metrics } = result;
    const label = shownLabel(result);
    const x = setting === undefined ? label : axisValue(varied[setting] as Value);
    return metrics[metric] ? [{ series: label, x, ...metrics[metric] }] : [];
  });
  const palette = results.map(shownLabel);
  return {
    title: metric,
    xLabel: settingLabel(setting ?? 'scheme'),
    ...axisOf(metric),
    points,
    palette,
  };
}

/** One row of plots for each combination of the swept settings after the first. */
function plotSections(results: readonly Result[], metrics: readonly string[]): Section[] {
  const others = variedNames(results).slice(1);
  const titleOf = ({ varied }: Result): string =>
    others.map((name) => `${name} = ${varied[name]}`).join(', ') || 'Plots';
  return [...new Set(results.map(titleOf))].map((title) => {
    const group = results.filter((result) => titleOf(result) === title);
    const charts = metrics.map((metric) => chartOf(group, metric));
    return { title, charts: charts.filter(({ points }) => points.length > 0) };
  });
}

function settingsTable(results: readonly Result[]): Table {
  const names = new Set(results.flatMap(({ settings }) => Object.keys(settings)));
  const valuesOf = (name: string): string => {
    const readers = results.filter(({ settings }) => name in settings);
    const values = new Set(readers.map(({ settings }) => settings[name]));
    if (values.size === 1 || variedNames(results).includes(name)) return [...values].join(', ');
    const own = readers.map(({ label, settings }) => `${label}: ${settings[name]}`);
    return [...new Set(own)].join(', ');
  };
  return {
    head: ['setting', 'value', 'meaning'],
    rows: [...names].map((name) => [name, valuesOf(name), SETTING_RULES[name]?.about ?? '']),
  };
}

/** `call` is the command that made the results, so that a reader can make them again. */
export function reportOf(
  results: readonly Result[],
  metrics: readonly string[],
  call: string,
): Report {
  const { scenario = '', seeds = 0 } = results[0] ?? {};
  const method =
    seeds > 1
      ? `Each point is the mean of ${seeds} seeds, and its bar is the 95% interval.`
      : 'Each point is one run, so it has no interval.';
  const abreast = variedNames(results).length > 0 ? ` ${ABREAST_NOTE}` : '';
  const isUneven = results.some((one) => metrics.some((name) => one.metrics[name]?.seeds));
  const uneven = isUneven ? ` ${FEWER_SEEDS_NOTE}` : '';
  const caveat = results.some(isRadioVariant) ? ` ${RADIO_VARIANT_NOTE}` : '';
  return {
    title: `Hopcache simulation: ${scenario}`,
    note: `${method}${abreast}${uneven}${caveat} Made by: ${call}`,
    sections: [
      ...plotSections(results, metrics),
      { title: 'Figures', table: resultsTable(results, metrics) },
      { title: 'Settings', table: settingsTable(results) },
    ],
  };
}
