import { expect, test } from 'vitest';
import { METRICS } from '../src/research/sim/index.ts';
import { about, above, all, belowTheRest, descending, similar } from './checks.ts';
import { withBlock } from './docs-page.ts';
import { judge, runsFor } from './findings.ts';
import { choosePapers, PAPERS } from './papers/index.ts';

const figure = (name, ...samples) => ({ name, samples });
const everyMetric = (value) =>
  Object.fromEntries(Object.keys(METRICS).map((name) => [name, value]));

test('a small lead is clear if every seed shows it, and within noise if not', () => {
  const b = figure('b', 10, 20, 30);
  expect(above(figure('a', 11, 21, 31.1), b)).toEqual({
    ours: 'a 21.0 against b 20.0',
    holds: true,
    isClear: true,
  });
  expect(above(figure('a', 15, 18, 30), b)).toMatchObject({ holds: true, isClear: false });
  expect(above(b, b)).toMatchObject({ holds: false, isClear: true });
});

test('loose words have fixed meanings, and one failed part fails a claim', () => {
  const [low, middle, high] = [100, 109, 126].map((value) => figure('x', value, value));
  expect(
    [similar(low, middle), about(middle, 100), descending([high, middle, low])].map(
      ({ holds }) => holds,
    ),
  ).toEqual([true, true, true]);
  expect(
    [similar(low, high), about(high, 100), descending([high, low, middle])].map(
      ({ holds }) => holds,
    ),
  ).toEqual([false, false, false]);
  expect(all(similar(low, middle), similar(low, high)).holds).toBe(false);
});

test('of many rivals, the one that decides is shown', () => {
  const [a, b, c] = [figure('a', 2, 2), figure('b', 3, 3), figure('c', 1, 1)];
  expect(belowTheRest([a], [b, c])).toMatchObject({
    ours: 'a 2.00; lowest of the rest c 1.00',
    holds: false,
  });
});

test.each(PAPERS)('no claim of $name holds when nothing was measured', (paper) => {
  for (const { held, claims } of judge(paper, paper.sizes.quick, () => ({}))) {
    expect(held).toBe(0);
    expect(new Set(claims.rows.map(([, , holds]) => holds))).toEqual(new Set(['no data']));
  }
});

test('a verdict follows the results', () => {
  const [paper] = choosePapers(['lim-access-points']);
  const verdicts = (value) =>
    judge(paper, paper.sizes.quick, ({ job }) =>
      everyMetric(value(job.settings.gateways)),
    )[0].claims.rows.map(([, , holds]) => holds);
  expect(verdicts((gateways) => (0.9 * gateways) / 16)).toEqual(['yes', 'yes', 'no']);
  expect(verdicts((gateways) => 1 / gateways)).toEqual(['no', 'no', 'yes']);
});

test('figures share their runs: two CLIR sweeps have the default point in common', () => {
  const [paper] = choosePapers(['clir-2', 'clir-3']);
  expect(runsFor(paper, { seeds: 2, set: {} })).toHaveLength((3 + 4 - 1) * 7 * 2);
  expect(() => choosePapers(['clir-9'])).toThrow(/no paper or figure "clir-9".*clir-7/);
});

test('a figure that asks for whole runs is shortened only by --quick', () => {
  const [paper] = choosePapers(['lim-cross-check']);
  const lengths = (size) => new Set(runsFor(paper, size).map(({ job }) => job.settings.duration));
  expect(lengths(paper.sizes.full)).toEqual(new Set([200_000]));
  expect(lengths({ ...paper.sizes.quick, isQuick: true })).toEqual(new Set([1500]));
});

test('a run is at least as long as its pause, or two pauses would be one experiment', () => {
  for (const { job } of PAPERS.flatMap((paper) => runsFor(paper, paper.sizes.full))) {
    const { pause, duration } = job.settings;
    if (pause !== 'inf') expect(pause).toBeLessThanOrEqual(duration);
  }
});

test('a figure written again replaces its own block, and keeps the prose around it', () => {
  const page = `${withBlock('# Title\n', 'lim-5', 'old')}\nWhy it fails.\n`;
  expect(withBlock(page, 'lim-5', 'new $&')).toBe(page.replace('old', () => 'new $&'));
});
