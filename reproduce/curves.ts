import type { Job, Measures, Value } from '../src/research/sim/index.ts';
import type { MetricName } from '../src/research/sim/metrics/table.ts';
import type { Chart } from '../src/research/sim/report/chart.ts';
import { settingLabel } from '../src/research/sim/report/labels.ts';
import { axisOf, axisValue } from '../src/research/sim/report/results.ts';
import { estimateOver } from '../src/research/sim/summary.ts';

/** A figure with a name, and one sample of it for each seed. NaN where a run has no value. */
export interface Quantity {
  name: string;
  samples: number[];
}

export interface Measured {
  job: Job;
  runs: Measures[];
}

export const meanOf = ({ samples }: Quantity): number => estimateOver(samples).mean;

/** Works seed by seed, since one seed moves the nodes alike under every scheme. */
export const combine = (
  name: string,
  a: Quantity,
  b: Quantity,
  operate: (a: number, b: number) => number,
): Quantity => ({ name, samples: a.samples.map((one, at) => operate(one, b.samples[at] ?? NaN)) });

export const average = (name: string, parts: Quantity[]): Quantity => ({
  name,
  samples: (parts[0]?.samples ?? []).map((_, seed) =>
    meanOf({ name, samples: parts.map(({ samples }) => samples[seed] ?? NaN) }),
  ),
});

/** A sweep of several settings has a curve for each value of those after the first. */
function curveOf({ label, varied }: Job): string {
  const [, ...rest] = Object.entries(varied);
  return rest.map((entry) => entry.join(' ')).join(', ') || label;
}

/** The results of one sweep: a curve for each scheme and metric. */
export class Curves {
  readonly setting: string;
  readonly steps: Value[];
  readonly labels: string[];
  readonly #measured: Measured[];

  constructor(measured: Measured[]) {
    this.#measured = measured;
    this.setting = Object.keys(measured[0]?.job.varied ?? {})[0] ?? '';
    this.steps = [...new Set(measured.map(({ job }) => job.varied[this.setting] as Value))];
    this.labels = [...new Set(measured.map(({ job }) => curveOf(job)))];
  }

  /** At one step of the sweep, or else averaged over all of them. */
  of(label: string, metric: MetricName, step?: Value): Quantity {
    if (step === undefined) {
      return average(
        label,
        this.steps.map((one) => this.of(label, metric, one)),
      );
    }
    const found = this.#measured.find(
      ({ job }) => curveOf(job) === label && job.varied[this.setting] === step,
    );
    if (!found) throw new Error(`The sweep has no ${label} at ${this.setting} ${step}.`);
    return { name: label, samples: found.runs.map((run) => run[metric] ?? NaN) };
  }

  each(labels: string[], metric: MetricName, step?: Value): Quantity[] {
    return labels.map((label) => this.of(label, metric, step));
  }

  others(...labels: string[]): string[] {
    return this.labels.filter((label) => !labels.includes(label));
  }

  chart(title: string, metric: MetricName, labels = this.labels): Chart {
    const chart = this.chartOf(title, '', labels, (label, step) => this.of(label, metric, step));
    return { ...chart, ...axisOf(metric) };
  }

  chartOf(
    title: string,
    yLabel: string,
    labels: string[],
    quantity: (label: string, step: Value) => Quantity,
  ): Chart {
    const points = labels.flatMap((series) =>
      this.steps.map((step) => ({
        series,
        x: axisValue(step),
        ...estimateOver(quantity(series, step).samples),
      })),
    );
    return { title, xLabel: settingLabel(this.setting), yLabel, points, palette: this.labels };
  }
}
