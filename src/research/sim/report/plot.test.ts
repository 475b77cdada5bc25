import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { SCHEME_NAMES } from '../../../schemes/table.ts';
import { planJobs, SETTING_RULES, summarise } from '../index.ts';
import { settingLabel } from './labels.ts';
import { drawReport } from './page.ts';
import { drawChart } from './plot.ts';
import { reportOf } from './results.ts';

const point = (x, mean = 1, more = {}) => ({ series: 'clir', x, mean, ci95: null, ...more });

function draw(points, more = {}) {
  const svg = drawChart({ title: 'Title', xLabel: 'x', yLabel: 'y', points, ...more });
  const all = (selector) => [...parseHTML(svg).document.querySelectorAll(selector)];
  const ticks = (axis) => all(`[aria-label="${axis}-axis tick label"] text`);
  const across = (node) => Number(/translate\(([-\d.]+)/.exec(node.getAttribute('transform'))?.[1]);
  return { svg, all, ticks, across, texts: (axis) => ticks(axis).map((one) => one.textContent) };
}

test('an axis of millions has short labels that fit its margin, and one of shares has plain ones', () => {
  expect(draw([point(50, 1_000_000)]).texts('y')).toContain('1M');
  expect(draw([point(50, 1)]).texts('y')).toContain('0.4');
});

test('every setting that a run can sweep by number has a unit', () => {
  const isNumeric = ([name, rule]) => rule.accepts(1) !== rule.accepts(-1) && name !== 'storeBytes';
  const names = Object.entries(SETTING_RULES)
    .filter(isNumeric)
    .map(([name]) => name);
  expect(names.filter((name) => settingLabel(name) === name)).toEqual([]);
  expect(settingLabel('speed')).toBe('speed (m/s)');
});

test('a sweep over decades is evenly spread, and says so', () => {
  const { svg, ticks, texts, across } = draw([0.00002, 0.0002, 0.002].map((x) => point(x)));
  const [first, second, third] = ticks('x').map(across);
  expect(texts('x')).toEqual(['0.00002', '0.0002', '0.002']);
  expect(second - first).toBeCloseTo(third - second, 1);
  expect(svg).toContain('x, log scale');
  expect(draw([5, 10, 50].map((x) => point(x))).svg).not.toContain('log scale');
});

test('labels do not overprint: close numbers are thinned out, and many names are slanted', () => {
  expect(draw([1000, 1001, 2000].map((x) => point(x))).texts('x')).toEqual(['1000', '2000']);
  const named = (names) => draw(names.map((series) => point(series, 1, { series }))).ticks('x')[0];
  expect(named(SCHEME_NAMES).getAttribute('transform')).toContain('rotate');
  expect(named(['none', 'clir']).getAttribute('transform')).not.toContain('rotate');
});

test('schemes with the same figures have intervals side by side, and lines with other dashes', () => {
  const points = ['a', 'b', 'c'].flatMap((series) =>
    [1, 2].map((x) => point(x, 5, { series, ci95: 1 })),
  );
  const { all, across } = draw(points);
  expect(new Set(all('[aria-label="rule"]').map(across)).size).toBe(3);
  const dashes = all('[aria-label="line"]').map((line) => line.getAttribute('stroke-dasharray'));
  expect(new Set(dashes).size).toBe(3);
});

test("a share's axis stays between 0 and 1, however wide its interval", () => {
  const { texts } = draw([point(1, 0.9, { ci95: 3 })], { isShare: true });
  expect([texts('y')[0], texts('y').at(-1)]).toEqual(['0.0', '1.0']);
});

test('a report says which point has fewer seeds, and only then', () => {
  const [job] = planJobs('clir', { schemes: ['clir'] });
  const page = (runs) => drawReport(reportOf([summarise(job, runs)], ['hops'], 'hopcache sim'));
  expect(page([{ hops: 1 }, {}, { hops: 2 }])).toMatch(/ringed point.*\(2 seeds\)/s);
  expect(page([{ hops: 1 }, { hops: 2 }])).not.toContain('ringed');
});
