import { expect, test } from 'vitest';
import { drawChart } from './plot.ts';

const chartUpTo = (mean) =>
  drawChart({
    title: 'Traffic',
    xLabel: 'nodes',
    yLabel: 'bytes',
    points: [{ series: 'clir', x: 50, mean, ci95: null }],
  });

test('an axis of millions has short labels that fit its margin, and one of shares has plain ones', () => {
  expect(chartUpTo(1_000_000)).toContain('>1M<');
  expect(chartUpTo(1)).toContain('>0.4<');
});
