import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { CHARACTER_WIDTH, horizontalAxis, verticalAxis, type VerticalAxis } from './axes.ts';
import type { Chart, Point } from './chart.ts';
import { formatEstimate } from './numbers.ts';

/** Okabe and Ito's colours, which people with any common colour blindness can tell apart. */
const COLOURS = ['#555555', '#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];
/** Fewer than the colours, so that the pairs stay distinct for 42 series. */
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star'] as const;
/** Where lines coincide, each shows through the gaps of those above it. */
const DASHES = ['none', '9 5', '2 4', '12 4 2 4', '5 7'];

const WIDTH = 440;
const FRAME_HEIGHT = 190;
const MARGIN = { left: 56, right: 20, bottom: 42 };
const LINE_HEIGHT = 15;
const KEY = { top: 30, rowHeight: 17, gap: 30, left: 16 };
/** Series stand side by side at each value, this far apart if there is room. */
const STEP = 8;
const FEWER_SEEDS = 'A ringed point has fewer seeds than the rest.';

const CORNER = { frameAnchor: 'top-left', textAnchor: 'start' } as const;
/** By number, since Plot would take a series named "none" for the colour of that name. */
type Look = number;

const distinct = <T>(values: T[]): T[] => [...new Set(values)];

/** Plot's own legend is HTML beside the picture. This one is inside it, so an SVG stands alone. */
function layOutKey(names: string[]): { series: string; dx: number; row: number }[] {
  let [dx, row] = [KEY.left, 0];
  return names.map((series) => {
    const width = series.length * CHARACTER_WIDTH + KEY.gap;
    if (dx > KEY.left && dx + width > WIDTH) [dx, row] = [KEY.left, row + 1];
    dx += width;
    return { series, dx: dx - width, row };
  });
}

function wrap(text: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length === 0 || longer.length * CHARACTER_WIDTH > WIDTH) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

const symbolOf = (look: Look): Plot.DotOptions => ({
  r: 3.5,
  fill: COLOURS[look % COLOURS.length],
  symbol: SYMBOLS[look % SYMBOLS.length],
});

function seriesMarks(points: Point[], look: Look, dx: number, y: VerticalAxis): Plot.Markish[] {
  const stroke = COLOURS[look % COLOURS.length];
  const place = { x: 'x', y: 'mean', dx };
  const isOrdered = points.every(({ x }) => typeof x === 'number');
  const strokeDasharray = DASHES[look % DASHES.length];
  const title = (one: Point): string => `${one.series}: ${formatEstimate(one)}`;
  const withInterval = points.filter(({ ci95 }) => Boolean(ci95));
  const withFewerSeeds = points.filter(({ seeds }) => seeds !== undefined);
  return [
    isOrdered ? Plot.line(points, { ...place, stroke, strokeDasharray, sort: 'x' }) : null,
    Plot.ruleX(withInterval, { x: 'x', y1: y.low, y2: y.high, dx, stroke, strokeOpacity: 0.7 }),
    Plot.dot(withFewerSeeds, { ...place, r: 7, stroke, strokeWidth: 1 }),
    Plot.dot(points, { ...place, ...symbolOf(look), title }),
  ];
}

/** Draws means with their 95% intervals, as an SVG document that needs nothing else. */
export function drawChart(chart: Chart): string {
  const points = chart.points.filter(({ mean }) => Number.isFinite(mean));
  const names = distinct(points.map(({ series }) => series));
  const palette = distinct([...(chart.palette ?? []), ...names]);
  const isNamedOnAxis = points.every(({ series, x }) => series === x);
  const abreast = isNamedOnAxis ? 1 : names.length;
  const inset = 12 + Math.min(24, (STEP * (abreast - 1)) / 2);
  const x = horizontalAxis(chart, WIDTH - MARGIN.left - MARGIN.right, inset);
  const y = verticalAxis(chart, points);
  const step = Math.min(STEP, Math.min(0.6 * x.leastGap, 2 * inset - 12) / abreast);

  const key = layOutKey(isNamedOnAxis ? [] : names);
  const captions = [
    ...wrap(y.isLogarithmic ? `${chart.yLabel}, log scale` : chart.yLabel),
    ...(points.some(({ seeds }) => seeds !== undefined) ? [FEWER_SEEDS] : []),
  ];
  const captionTop = KEY.top - 3 + ((key.at(-1)?.row ?? -1) + 1) * KEY.rowHeight;
  const marginTop = captionTop + captions.length * LINE_HEIGHT + 10;
  const marginLeft = Math.max(MARGIN.left, x.overhang + 12);
  const marginBottom = MARGIN.bottom + x.extraHeight;
  /** Offsets that put a mark at a place in the picture, not in the frame. */
  const at = (left: number, top: number): { dx: number; dy: number } => ({
    dx: left - marginLeft,
    dy: top - marginTop,
  });

  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    ariaLabel: `${chart.title}: ${chart.yLabel} by ${chart.xLabel}`,
    width: WIDTH,
    height: marginTop + FRAME_HEIGHT + marginBottom,
    marginTop,
    marginLeft,
    marginRight: MARGIN.right,
    marginBottom,
    x: x.scale,
    y: y.scale,
    marks: [
      Plot.text([chart.title], { ...CORNER, ...at(8, 6), fontSize: 13, fontWeight: 'bold' }),
      captions.map((line, row) =>
        Plot.text([line], { ...CORNER, ...at(8, captionTop + row * LINE_HEIGHT) }),
      ),
      key.map(({ series, dx, row }) => {
        const top = KEY.top + row * KEY.rowHeight;
        const symbol = symbolOf(palette.indexOf(series));
        return [
          Plot.dot([[]], { ...symbol, frameAnchor: 'top-left', ...at(dx, top) }),
          Plot.text([series], { ...CORNER, ...at(dx + 9, top - 5) }),
        ];
      }),
      names.map((name, place) => {
        const own = points.filter(({ series }) => series === name);
        const dx = isNamedOnAxis ? 0 : (place - (abreast - 1) / 2) * step;
        return seriesMarks(own, palette.indexOf(name), dx, y);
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
}
