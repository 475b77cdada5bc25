import { lineY, plot } from '@observablehq/plot';
import { html, LitElement, type TemplateResult } from 'lit';
import { METRICS } from '../sim/index.ts';
import { formatNumber } from '../sim/report/numbers.ts';
import type { Sample } from './protocol.ts';

/** One metric over time, a line for each side. Its menu changes the metric. */
export class MetricPlot extends LitElement {
  static override properties = {
    metric: {},
    samples: { attribute: false },
    turn: { type: Number },
  };
  declare metric: string;
  declare samples: Sample[];
  /** Plots take turns, so that no frame pays for them all. */
  declare turn: number;

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  protected override async scheduleUpdate(): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, 30 + 70 * this.turn));
    await super.scheduleUpdate();
  }

  protected override render(): TemplateResult {
    const { metric, samples } = this;
    const latest = samples.at(-1)?.measures ?? [];
    const names = Object.keys(METRICS).filter(
      (name) => name === metric || latest.some((each) => name in each),
    );
    const lines = latest.map((_, side) =>
      lineY(samples, {
        x: 'time',
        y: ({ measures }: Sample) => measures[side]?.[metric],
        stroke: `var(--side-${side})`,
        strokeWidth: 2,
      }),
    );
    const chart = plot({
      ...{
        width: 300,
        height: 130,
        marginLeft: 38,
        marginTop: 8,
        marginBottom: 20,
        marginRight: 14,
      },
      x: {
        label: null,
        ticks: 4,
        tickFormat: (seconds: number) => (seconds < 1e4 ? `${seconds} s` : `${seconds / 1000}k s`),
      },
      y: {
        zero: true,
        nice: true,
        grid: true,
        ticks: 4,
        tickFormat: (value: number) =>
          value < 1e4 ? `${value}` : value < 1e6 ? `${value / 1e3}k` : `${value / 1e6}M`,
      },
      marks: lines,
    });
    // Its inline style sheet would break the page's Content Security Policy.
    chart.querySelector('style')?.remove();
    chart.setAttribute('aria-hidden', 'true');
    return html`<div class="row">
        <select
          aria-label="Metric"
          title=${METRICS[metric]?.about ?? ''}
          @change=${({ target }: Event) => (this.metric = (target as HTMLSelectElement).value)}
        >
          ${names.map((name) => html`<option .selected=${name === metric}>${name}</option>`)}
        </select>
        ${latest.map((each, side) => html`<b class="side-${side}">${formatNumber(each[metric] ?? NaN)}</b>`)}
      </div>
      ${chart}`;
  }
}

customElements.define('metric-plot', MetricPlot);
