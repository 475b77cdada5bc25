import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { Chart, Point } from './chart.ts';
import { formatEstimate } from './numbers.ts';

/** Okabe and Ito's colours, which people with any common colour blindness can tell apart. */
const COLOURS = ['#555555', '#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];
/** Fewer than the colours, so that the pairs stay distinct for 42 series. */
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star'] as const;

const WIDTH = 440;
const PLOT_HEIGHT = 280;
const TITLE_HEIGHT = 50;
const MARGIN = { left: 56, right: 20, bottom: 42 };
const KEY = { rowHeight: 17, characterWidth: 6.6, gap: 30, left: 16 };
const MOST_TICKS = 6;

const distinct = <T>(values: T[]): T[] => [...new Set(values)];

/** Plot's own legend is HTML beside the picture. This one is inside it, so an SVG stands alone. */
function layOutKey(names: string[]): { series: string; dx: number; row: number }[] {
  let [dx, row] = [KEY.left, 0];
  return names.map((series) => {
    const width = series.length * KEY.characterWidth + KEY.gap;
    if (dx > KEY.left && dx + width > WIDTH) [dx, row] = [KEY.left, row + 1];
    dx += width;
    return { series, dx: dx - width, row };
  });
}

function horizontalScale({ points, xLabel }: Chart): Plot.ScaleOptions {
  const values = distinct(points.map(({ x }) => x));
  const label = { label: xLabel, labelAnchor: 'center', labelArrow: 'none' } as const;
  if (values.length > 1 && values.every(Number.isFinite)) {
    const tickFormat = (value: number): string => String(value);
    return { ...label, type: 'linear', inset: 12, ticks: MOST_TICKS, tickFormat };
  }
  const tickFormat = (value: unknown): string => (value === Infinity ? '∞' : String(value));
  return { ...label, type: 'point', domain: values, tickFormat };
}

/** Draws means with their 95% intervals, as an SVG document that needs nothing else. */
export function drawChart(chart: Chart): string {
  const points = chart.points.filter(({ mean }) => Number.isFinite(mean));
  const names = distinct(points.map(({ series }) => series));
  const palette = distinct([...(chart.palette ?? []), ...names]);
  const isNamedOnAxis = points.every(({ series, x }) => series === x);
  // By number, since Plot would take a series named "none" for the colour of that name.
  const look = ({ series }: { series: string }): number => palette.indexOf(series);
  const looks = { type: 'ordinal', domain: [...palette.keys()] } as const;
  const key = layOutKey(isNamedOnAxis ? [] : names);
  const marginTop = TITLE_HEIGHT + ((key.at(-1)?.row ?? -1) + 1) * KEY.rowHeight;
  const isLogarithmic = chart.isLogarithmic && points.every(({ mean }) => mean > 0);
  // "1,000,000" would not fit the margin, so large values are written as "1M".
  const isLarge = points.some(({ mean, ci95 }) => mean + (ci95 ?? 0) >= 100_000);
  const isOrdered = points.every(({ x }) => typeof x === 'number');
  const corner = { frameAnchor: 'top-left', textAnchor: 'start' } as const;
  // Nothing that is measured can be negative, though an interval over few seeds can say so.
  const low = ({ mean, ci95 }: Point): number =>
    Math.max(mean - (ci95 ?? 0), isLogarithmic ? mean / 10 : Math.min(mean, 0));

  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    ariaLabel: `${chart.title}: ${chart.yLabel} by ${chart.xLabel}`,
    width: WIDTH,
    height: PLOT_HEIGHT + marginTop - TITLE_HEIGHT,
    marginTop,
    marginLeft: MARGIN.left,
    marginRight: MARGIN.right,
    marginBottom: MARGIN.bottom,
    x: horizontalScale(chart),
    y: {
      label: null,
      grid: true,
      nice: true,
      ...(isLarge && !isLogarithmic && { tickFormat: '~s' }),
      ...(isLogarithmic ? { type: 'log', ticks: 3 } : { zero: true, ticks: MOST_TICKS }),
    },
    color: { ...looks, range: COLOURS },
    symbol: { ...looks, range: SYMBOLS },
    marks: [
      Plot.text([chart.title], { ...corner, ...at(8, 6), fontSize: 13, fontWeight: 'bold' }),
      Plot.text([chart.yLabel], { ...corner, ...at(8, marginTop - 23) }),
      key.map(({ series, dx, row }) => {
        const top = 30 + row * KEY.rowHeight;
        const marker = { fill: look, symbol: look, frameAnchor: 'top-left' } as const;
        return [
          Plot.dot([{ series }], { ...marker, r: 3.5, ...at(dx, top) }),
          Plot.text([series], { ...corner, ...at(dx + 9, top - 5) }),
        ];
      }),
      isOrdered ? Plot.line(points, { x: 'x', y: 'mean', stroke: look, sort: 'x' }) : null,
      Plot.ruleX(
        points.filter(({ ci95 }) => Boolean(ci95)),
        { x: 'x', y1: low, y2: (one) => one.mean + one.ci95, stroke: look, marker: 'tick' },
      ),
      Plot.dot(points, {
        x: 'x',
        y: 'mean',
        r: 3.5,
        fill: look,
        symbol: look,
        title: (one: Point) => `${one.series}: ${formatEstimate(one)}`,
      }),
    ],
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('role', 'img');
  svg.setAttribute('font-size', '11');
  svg.setAttribute('style', 'background:#fff;color:#1a1a1a');
  // A hundredth of a pixel is plenty, and makes the file much smaller.
  return (svg.outerHTML as string).replace(/ (?:d|transform|[xy][12])="[^"]*"/g, (attribute) =>
    attribute.replace(/(\.\d\d)\d+/g, '$1'),
  );

  /** Offsets that put a mark at a place in the picture, not in the frame. */
  function at(left: number, top: number): { dx: number; dy: number } {
    return { dx: left - MARGIN.left, dy: top - marginTop };
  }
}
