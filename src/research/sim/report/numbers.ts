import type { Estimate } from '../types.ts';

/** Three significant digits, or every digit before the point. A dash stands for no value. */
export function formatNumber(value: number): string {
  if (!Number.isFinite(value)) return '–';
  if (value === 0) return '0';
  return Math.abs(value) >= 99.95 ? value.toFixed(0) : value.toPrecision(3);
}

/** "0.382 ± 0.004", and its number of seeds if some gave no value. */
export function formatEstimate(estimate: Estimate = { mean: NaN, ci95: null }): string {
  const { seeds } = estimate;
  if (seeds === undefined) return withInterval(estimate);
  return `${withInterval(estimate)} (${seeds} ${seeds === 1 ? 'seed' : 'seeds'})`;
}

/** The interval takes the decimals of its mean. */
function withInterval({ mean, ci95 }: Estimate): string {
  const shown = formatNumber(mean);
  if (ci95 === null || !Number.isFinite(ci95)) return shown;
  if (shown.includes('e')) return `${shown} ± ${formatNumber(ci95)}`;
  return `${shown} ± ${ci95.toFixed(shown.split('.')[1]?.length ?? 0)}`;
}
