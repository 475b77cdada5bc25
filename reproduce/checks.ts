import type { Value } from '../src/research/sim/index.ts';
import type { MetricName } from '../src/research/sim/metrics/table.ts';
import { formatNumber } from '../src/research/sim/report/numbers.ts';
import { estimateOver } from '../src/research/sim/summary.ts';
import { combine, meanOf, type Curves, type Quantity } from './curves.ts';

export interface Verdict {
  ours: string;
  /** Judged on the means. Null if a figure has no value, as when nothing was redirected. */
  holds: boolean | null;
  /** False if the 95% interval reaches the other side, so that more seeds might turn it. */
  isClear: boolean;
}

/** What we take a paper's loose words to mean. */
export const SIMILAR = 0.1;
export const ABOUT = 0.25;

const show = (quantity: Quantity): string => `${quantity.name} ${formatNumber(meanOf(quantity))}`;
const list = (quantities: Quantity[]): string => quantities.map(show).join(', ');

export function between(quantity: Quantity, least: number, most: number): Verdict {
  const { mean, ci95 } = estimateOver(quantity.samples);
  const margin = Math.min(Math.abs(mean - least), Math.abs(mean - most));
  const isClear = ci95 !== null && (ci95 === 0 || margin > ci95);
  return {
    ours: show(quantity),
    holds: Number.isNaN(mean) ? null : mean > least && mean < most,
    isClear,
  };
}

export const over = (quantity: Quantity, least: number): Verdict =>
  between(quantity, least, Infinity);

export const under = (quantity: Quantity, most: number): Verdict =>
  between(quantity, -Infinity, most);

/** Within a quarter of the paper's figure, or of its range. */
export const about = (quantity: Quantity, figure: number, upTo = figure): Verdict =>
  between(quantity, figure * (1 - ABOUT), upTo * (1 + ABOUT));

/** A quarter of a large share would let nearly anything pass, so ten points is the most. */
export function aboutShare(quantity: Quantity, share: number): Verdict {
  const slack = Math.min(share * ABOUT, SIMILAR);
  return between(quantity, share - slack, share + slack);
}

export const ratio = (a: Quantity, b: Quantity): Quantity =>
  combine(`${a.name} ÷ ${b.name}`, a, b, (x, y) => x / y);

export const gap = (a: Quantity, b: Quantity): Quantity =>
  combine(`${a.name} − ${b.name}`, a, b, (x, y) => x - y);

/** One clear failure settles it. To hold clearly, every part must. */
export function all(...parts: Verdict[]): Verdict {
  const failed = parts.filter(({ holds }) => holds === false);
  const lacksData = parts.some(({ holds }) => holds === null);
  return {
    ours: [...new Set(parts.map(({ ours }) => ours))].join('; '),
    holds: failed.length === 0 && (lacksData ? null : true),
    isClear:
      failed.length > 0 ? failed.some((one) => one.isClear) : parts.every((one) => one.isClear),
  };
}

/** Each of `high` is above each of `low`. */
export function above(high: Quantity | Quantity[], low: Quantity | Quantity[]): Verdict {
  const [highs, lows] = [[high].flat(), [low].flat()];
  const pairs = highs.flatMap((a) => lows.map((b) => over(gap(a, b), 0)));
  return { ...all(...pairs), ours: `${list(highs)} against ${list(lows)}` };
}

export function below(low: Quantity | Quantity[], high: Quantity | Quantity[]): Verdict {
  return { ...above(high, low), ours: `${list([low].flat())} against ${list([high].flat())}` };
}

export const ascending = (quantities: Quantity[]): Quantity[] =>
  quantities.toSorted((a, b) => meanOf(a) - meanOf(b));

/** As `above`, but of many rivals it shows only the one that decides. */
export const aboveTheRest = (high: Quantity[], rest: Quantity[]): Verdict => ({
  ...above(high, rest),
  ours: `${list(high)}; highest of the rest ${list(ascending(rest).slice(-1))}`,
});

export const belowTheRest = (low: Quantity[], rest: Quantity[]): Verdict => ({
  ...below(low, rest),
  ours: `${list(low)}; lowest of the rest ${list(ascending(rest).slice(0, 1))}`,
});

export function descending(quantities: Quantity[]): Verdict {
  const pairs = quantities.slice(1).map((next, at) => above(quantities[at] as Quantity, next));
  return { ...all(...pairs), ours: list(quantities) };
}

/** No two differ by more than a tenth. */
export function similar(...quantities: Quantity[]): Verdict {
  const pairs = quantities.flatMap((a, at) =>
    quantities.slice(at + 1).map((b) => between(ratio(a, b), 1 / (1 + SIMILAR), 1 + SIMILAR)),
  );
  return { ...all(...pairs), ours: list(quantities) };
}

type Trend = (
  curves: Curves,
  labels: string[],
  metric: MetricName,
  from?: Value,
  to?: Value,
) => Verdict;

/** Compares two steps of each curve: its ends, unless others are given. */
const trend =
  (check: (first: Quantity, last: Quantity) => Verdict): Trend =>
  (curves, labels, metric, from = curves.steps[0], to = curves.steps.at(-1)) => {
    const parts = labels.map((label) => {
      const [first, last] = [curves.of(label, metric, from), curves.of(label, metric, to)];
      return { ...check(first, last), ours: `${show(first)} to ${formatNumber(meanOf(last))}` };
    });
    return all(...parts);
  };

export const rises = trend(below);
export const falls = trend(above);
export const flat = trend(similar);

/** Holds at every step. Our figure is that of the first step where it fails, or else the last. */
export function everywhere(
  curves: Curves,
  check: (step: Value) => Verdict,
  steps = curves.steps,
): Verdict {
  const parts = steps.map((step) => {
    const verdict = check(step);
    return { ...verdict, ours: `at ${curves.setting} ${step}, ${verdict.ours}` };
  });
  const shown = parts.find(({ holds }) => !holds) ?? parts.at(-1);
  const held = parts.filter(({ holds }) => holds).length;
  return { ...all(...parts), ours: `${held} of ${parts.length} points; ${shown?.ours}` };
}
