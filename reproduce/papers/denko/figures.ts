import type { Value } from '../../../src/research/sim/index.ts';
import {
  aboutShare,
  above,
  all,
  below,
  descending,
  everywhere,
  falls,
  flat,
  gap,
  over,
  rises,
  similar,
} from '../../checks.ts';
import { combine, type Curves, type Quantity } from '../../curves.ts';
import type { Figure } from '../../paper.ts';

/** For the sweeps with many points and short pauses. */
export const HALF = { duration: 1000, warmUp: 400 };

const cacheSize = { scenario: 'denko-paper', sweep: 'cacheSize' };
const pause = { scenario: 'denko-paper', sweep: 'pause' };
const COOPERATIVE = ['ccnp', 'ccpf'];

const BEST_DECAY = 'lrfuDecay 0.0002';

/** Lowest-id clustering has no setting for the number of clusters. A longer range makes fewer. */
const thresholds = { scenario: 'denko-paper', sweep: 'threshold', set: HALF };

/** A threshold of 0 turns prefetching off. */
const prefetching = (s: Curves): Value[] => s.steps.filter((step) => step !== 0);

/** The paper's NTO: the share of bytes that prefetching adds. */
const overhead = (s: Curves, label: string, step: Value): Quantity =>
  combine(
    label,
    s.of(label, 'bytesPerNode', step),
    s.of(label, 'bytesPerNode', 0),
    (a, b) => a / b - 1,
  );

/** Steps by their place in the sweep, from the end if negative. */
const nth = (s: Curves, place: number): Value => s.steps.at(place) as Value;

/** The success that one more document adds, between two steps of cache size. */
function slope(s: Curves, from: Value, to: Value): Quantity {
  const [before, after] = [s.of('ccpf', 'success', from), s.of('ccpf', 'success', to)];
  return combine(
    `from ${from} to ${to}`,
    after,
    before,
    (a, b) => (a - b) / (Number(to) - Number(from)),
  );
}

/** What prefetching gains at one step. */
function lead(s: Curves, metric: 'delayMs' | 'clusterHits', step: Value): Quantity {
  const [off, on] = [s.of('ccnp', metric, step), s.of('ccpf', metric, step)];
  const gained = metric === 'delayMs' ? gap(off, on) : gap(on, off);
  return { ...gained, name: `the gain at ${s.setting} ${step}` };
}

export const figures: Figure[] = [
  {
    name: 'denko-3',
    title: 'Figure 3: success by cache size',
    experiments: [cacheSize],
    charts: (s) => [s.chart('Success', 'success')],
    claims: (s) => ({
      'Success grows with the cache under every scheme': rises(s, s.labels, 'success'),
      'Prefetching beats cooperation alone, and a private cache': above(
        s.of('ccpf', 'success'),
        s.each(['ccnp', 'local'], 'success'),
      ),
      'With the largest cache the order is prefetching, cooperation, a private cache': descending(
        s.each(['ccpf', 'ccnp', 'local'], 'success', s.steps.at(-1)),
      ),
    }),
  },
  {
    name: 'denko-4',
    title: 'Figure 4: success by pause',
    experiments: [pause],
    charts: (s) => [s.chart('Success', 'success', COOPERATIVE)],
    claims: (s) => ({
      'Success grows as pauses lengthen': rises(s, COOPERATIVE, 'success'),
      'Prefetching adds about 20 points of success': aboutShare(
        gap(s.of('ccpf', 'success'), s.of('ccnp', 'success')),
        0.2,
      ),
    }),
  },
  {
    name: 'denko-5',
    title: "Figure 5: LRFU's δ",
    experiments: [{ scenario: 'denko-paper', sweep: 'decay', set: HALF }, cacheSize],
    charts: (s) => [s.chart('Success', 'success')],
    claims: (s, sizes) => ({
      'δ = 0.0002 succeeds most at every cache size': everywhere(s, (size) =>
        above(s.of(BEST_DECAY, 'success', size), s.each(s.others(BEST_DECAY), 'success', size)),
      ),
      'One more place adds less success to a large cache than to a small one': below(
        slope(sizes, nth(sizes, -2), nth(sizes, -1)),
        slope(sizes, nth(sizes, 0), nth(sizes, 1)),
      ),
    }),
  },
  {
    name: 'denko-6',
    title: 'Figure 6: delay by cache size',
    experiments: [cacheSize],
    illustration: 0,
    charts: (s) => [s.chart('Delay', 'delayMs')],
    claims: (s) => ({
      'Prefetching answers soonest at every cache size': everywhere(s, (size) =>
        below(s.of('ccpf', 'delayMs', size), s.each(s.others('ccpf'), 'delayMs', size)),
      ),
      'Delay falls as the cache grows': falls(s, COOPERATIVE, 'delayMs'),
      'Prefetching saves least time with the smallest and the largest cache': all(
        over(lead(s, 'delayMs', nth(s, s.steps.length >> 1)), 0),
        below(
          [lead(s, 'delayMs', nth(s, 0)), lead(s, 'delayMs', nth(s, -1))],
          lead(s, 'delayMs', nth(s, s.steps.length >> 1)),
        ),
      ),
    }),
  },
  {
    name: 'denko-7',
    title: 'Figure 7: delay by pause',
    experiments: [pause],
    charts: (s) => [s.chart('Delay', 'delayMs', COOPERATIVE)],
    claims: (s) => ({
      'Delay falls as pauses lengthen': falls(s, COOPERATIVE, 'delayMs'),
      'Prefetching answers sooner': below(s.of('ccpf', 'delayMs'), s.of('ccnp', 'delayMs')),
      'At the longest pause the two differ little': similar(
        ...s.each(COOPERATIVE, 'delayMs', nth(s, -1)),
      ),
      'Delay is level between the two longest pauses': flat(s, COOPERATIVE, 'delayMs', nth(s, -2)),
    }),
  },
  {
    name: 'denko-8',
    title: 'Figure 8: traffic by prefetch threshold',
    experiments: [thresholds],
    charts: (s) => [
      s.chartOf(
        'Traffic overhead',
        'bytes that prefetching adds (share)',
        s.labels,
        (label, step) => overhead(s, label, step),
      ),
    ],
    claims: (s) => ({
      'Prefetching adds traffic (at threshold 0.1)': all(
        ...s.labels.map((label) => over(overhead(s, label, 0.1), 0)),
      ),
      'A lower threshold costs more traffic': falls(s, s.labels, 'bytesPerNode', 0.1),
      'The overhead is higher with more clusters (a shorter range), at every threshold': everywhere(
        s,
        (step) => descending(s.labels.map((label) => overhead(s, label, step))),
        prefetching(s),
      ),
    }),
  },
  {
    name: 'denko-9',
    title: 'Figure 9: success by prefetch threshold',
    experiments: [thresholds],
    charts: (s) => [s.chart('Success', 'success')],
    claims: (s) => ({
      'Success falls as the threshold rises': falls(s, s.labels, 'success', 0.1),
      'Above 0.7 the threshold hardly matters': flat(s, s.labels, 'success', 0.7, 1),
      'Fewer clusters (a longer range) succeed more': descending(
        s.each(s.labels.toReversed(), 'success'),
      ),
    }),
  },
  {
    name: 'denko-table-2',
    title: 'Table 2: where answers come from',
    experiments: [{ scenario: 'denko-paper', sweep: 'sources' }],
    charts: (s) => [
      s.chart('Inside the cluster', 'clusterHits'),
      s.chart('From other clusters', 'globalHits'),
      s.chart('Success', 'success'),
    ],
    claims: (s) => ({
      'Prefetching takes less from other clusters': below(
        s.of('ccpf', 'globalHits'),
        s.of('ccnp', 'globalHits'),
      ),
      'It lifts success from 73.5% to 92.5%': all(
        aboutShare(s.of('ccnp', 'success'), 0.735),
        aboutShare(s.of('ccpf', 'success'), 0.925),
        aboutShare(gap(s.of('ccpf', 'success'), s.of('ccnp', 'success')), 0.19),
      ),
      'It adds 23 to 25 points of answers inside the cluster': all(
        aboutShare(lead(s, 'clusterHits', 1400), 0.25),
        aboutShare(lead(s, 'clusterHits', 1800), 0.23),
      ),
      'The longer pause adds about 7 points of answers inside the cluster': aboutShare(
        {
          ...gap(s.of('ccpf', 'clusterHits', 1800), s.of('ccpf', 'clusterHits', 1400)),
          name: 'the gain',
        },
        0.07,
      ),
    }),
  },
];
