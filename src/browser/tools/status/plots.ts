import { html, svg, type TemplateResult } from 'lit';
import type { Counts, SiteReport } from '../../../peer/pulse/report.ts';
import { timeOf } from '../tool.ts';

const [WIDTH, HEIGHT] = [300, 60];

export const percent = (share: number | null): string =>
  share === null ? '–' : `${Math.round(100 * share)}%`;

const PLOTS: [name: keyof Counts, label: string, isShare: boolean][] = [
  ['awake', 'Phones awake', false],
  ['linked', 'Linked', true],
  ['essentials', 'Hold the essentials', true],
  ['newest', 'Know the newest release', true],
  ['fromPeers', 'Bytes from peers', true],
  ['failed', 'Failed requests', false],
];

/** One small plot for each figure, on one scale of time. A gap is a time when nothing was known. */
export function plotsOf(history: SiteReport['history']): TemplateResult {
  const [first, last] = [history[0]?.at ?? 0, history.at(-1)?.at ?? 0];
  if (history.length < 3)
    return html`<p class="quiet">The plots begin in a few minutes, and go back six hours.</p>`;
  const plots = PLOTS.map(([name, label, isShare]) => {
    const top = isShare ? 1 : Math.max(1, ...history.map((each) => each[name] ?? 0));
    const steps = history.map((each, at) => {
      const value = each[name];
      const [x, y] = [
        (WIDTH * (each.at - first)) / (last - first),
        HEIGHT * (1 - (value ?? 0) / top),
      ];
      const isJoined = (history[at - 1]?.[name] ?? null) !== null;
      return value === null ? '' : `${isJoined ? 'L' : 'M'}${x.toFixed(1)} ${y.toFixed(1)}h0`;
    });
    const range = `0 to ${isShare ? '100%' : top.toLocaleString('en')}`;
    return html`<figure>
      <figcaption>${label} <span class="quiet">${range}</span></figcaption>
      <svg
        class="plot"
        role="img"
        aria-label="${label}, from ${timeOf(first)} to ${timeOf(last)}"
        viewBox="0 -2 ${WIDTH} ${HEIGHT + 4}"
        preserveAspectRatio="none"
      >
        ${svg`<path class="grid" d="M0 0H${WIDTH}M0 ${HEIGHT}H${WIDTH}" /><path d=${steps.join('')} />`}
      </svg>
      <p class="quiet ends"><span>${timeOf(first)}</span><span>${timeOf(last)}</span></p>
    </figure>`;
  });
  return html`<div class="plots">${plots}</div>`;
}
