import type { ScaleOptions } from '@observablehq/plot';
import type { Chart, Point } from './chart.ts';

/** A generous mean, at the plots' font size. */
export const CHARACTER_WIDTH = 6.4;
/** Values that span this ratio are spread out on a logarithmic axis. */
const WIDE_SPAN = 30;
const TICK_GAP = 8;
const SLANT_DEGREES = 35;
/** A slanted name is cut beyond this. */
const MOST_CHARACTERS = 30;

export interface HorizontalAxis {
  scale: ScaleOptions;
  /** The distance between the two closest values, in pixels. */
  leastGap: number;
  /** What slanted names need below the frame, and to its left. */
  extraHeight: number;
  overhang: number;
}

const shown = (value: Point['x']): string => (value === Infinity ? '∞' : String(value));
const spanOf = (values: number[]): number => Math.max(...values) / Math.min(...values);

/** `width` is the frame's, and `inset` keeps the first and last value off its edges. */
export function horizontalAxis(chart: Chart, width: number, inset: number): HorizontalAxis {
  const values = [...new Set(chart.points.map(({ x }) => x))];
  if (!values.every((value) => typeof value === 'number')) return places(chart, values, width);
  const numbers = values.toSorted((a, b) => a - b);
  const isWide = spanOf(numbers.filter((value) => value > 0)) >= WIDE_SPAN;
  // Neither 0 nor infinity has a place on a logarithmic axis.
  if (numbers.length < 2 || numbers.includes(Infinity) || (isWide && numbers[0] === 0))
    return places(chart, numbers, width);

  const along = numbers.map(isWide ? Math.log : Number);
  const [first = 0, last = 1] = [along[0], along.at(-1)];
  const pixels = along.map((value) => ((value - first) / (last - first)) * (width - 2 * inset));
  const ticks: number[] = [];
  let freeFrom = -Infinity;
  for (const [at, value] of numbers.entries()) {
    const [centre = 0, half] = [pixels[at], (shown(value).length * CHARACTER_WIDTH) / 2];
    if (centre - half < freeFrom) continue;
    ticks.push(value);
    freeFrom = centre + half + TICK_GAP;
  }
  const label = isWide ? `${chart.xLabel}, log scale` : chart.xLabel;
  return {
    scale: { ...centred(label), type: isWide ? 'log' : 'linear', inset, ticks, tickFormat: shown },
    leastGap: Math.min(...pixels.slice(1).map((pixel, at) => pixel - (pixels[at] as number))),
    extraHeight: 0,
    overhang: 0,
  };
}

const centred = (label: string): ScaleOptions => ({
  label,
  labelAnchor: 'center',
  labelArrow: 'none',
});

/** Each value has a place of its own. Names that would touch are slanted. */
function places({ xLabel }: Chart, domain: Point['x'][], width: number): HorizontalAxis {
  const leastGap = width / domain.length;
  const tickFormat = (value: Point['x']): string =>
    shown(value).length > MOST_CHARACTERS
      ? `${shown(value).slice(0, MOST_CHARACTERS - 1)}…`
      : shown(value);
  const lengths = domain.map((value) => tickFormat(value).length * CHARACTER_WIDTH);
  const scale: ScaleOptions = { ...centred(xLabel), type: 'point', domain, tickFormat };
  if (Math.max(...lengths) + TICK_GAP <= leastGap)
    return { scale, leastGap, extraHeight: 0, overhang: 0 };
  const angle = (SLANT_DEGREES * Math.PI) / 180;
  const reaches = lengths.map((length, at) => length * Math.cos(angle) - (at + 0.5) * leastGap);
  return {
    scale: { ...scale, tickRotate: -SLANT_DEGREES },
    leastGap,
    extraHeight: Math.ceil(Math.max(...lengths) * Math.sin(angle)),
    overhang: Math.ceil(Math.max(0, ...reaches)),
  };
}

export interface VerticalAxis {
  scale: ScaleOptions;
  isLogarithmic: boolean;
  /** The ends of a point's interval, which over few seeds can reach values that cannot occur. */
  low(point: Point): number;
  high(point: Point): number;
}

export function verticalAxis({ isShare }: Chart, points: Point[]): VerticalAxis {
  const means = points.map(({ mean }) => mean);
  const isLogarithmic = !isShare && Math.min(...means) > 0 && spanOf(means) >= WIDE_SPAN;
  const ceiling = isShare ? 1 : Infinity;
  const low = ({ mean, ci95 }: Point): number =>
    Math.max(mean - (ci95 ?? 0), isLogarithmic ? mean / 10 : mean < 0 ? -Infinity : 0);
  const high = ({ mean, ci95 }: Point): number => Math.min(mean + (ci95 ?? 0), ceiling);
  const top = Math.max(...points.map(high));
  const scale: ScaleOptions = isLogarithmic
    ? { type: 'log', ticks: 3, nice: true }
    : {
        ticks: 6,
        zero: true,
        nice: true,
        // With nothing but zeros, the axis would have no length.
        ...(means.every((mean) => mean === 0) && { domain: [0, 1] }),
        // "1,000,000" would not fit the margin, so large values are written as "1M".
        ...(top >= 100_000 && { tickFormat: '~s' }),
      };
  return { scale: { ...scale, label: null, grid: true }, isLogarithmic, low, high };
}
