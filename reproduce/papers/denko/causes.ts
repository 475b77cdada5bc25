import type { Settings } from '../../../src/research/sim/index.ts';
import { rises } from '../../checks.ts';
import type { Curves } from '../../curves.ts';
import type { Figure } from '../../paper.ts';
import { HALF } from './figures.ts';

const [USUAL, EAGER] = [0.4, 0.1];

/** Each is run with prefetching off, and then on at that threshold. */
const CONDITIONS: [words: string, threshold: number, set: Settings][] = [
  ['As the paper ran it', USUAL, {}],
  [
    'With our improvements to the search (`spares`, `fallBack`)',
    USUAL,
    { spares: true, fallBack: true },
  ],
  ["With Hopcache's routing (`routing=hopcache`)", USUAL, { routing: 'hopcache' }],
  ['With more to predict (`documents=50`)', USUAL, { documents: 50 }],
  ['With eager prefetching (`prefetchThreshold=0.1`)', EAGER, {}],
  ['Eager, on a channel where traffic costs nothing (`medium=radio`)', EAGER, { medium: 'radio' }],
  ['Eager, in a network that is split (`range=120`)', EAGER, { range: 120 }],
  ['Eager, split, and with more to predict', EAGER, { range: 120, documents: 50 }],
];

/** Only the first is judged. */
const SHOWN = {
  success: 'success',
  'inside the cluster': 'clusterHits',
  traffic: 'bytesPerNode',
} as const;

export const causes: Figure = {
  name: 'denko-causes',
  title: 'When prefetching raises success',
  claimant: 'Success rises from prefetching off to on',
  experiments: CONDITIONS.map(([, threshold, set]) => ({
    scenario: 'denko-paper',
    schemes: ['ccpf'],
    vary: { prefetchThreshold: [0, threshold] },
    set: { ...HALF, ...set },
  })),
  charts: () => [],
  claims: (...results) =>
    Object.fromEntries(
      CONDITIONS.map(([words], at) => {
        const s = results[at] as Curves;
        const ours = Object.entries(SHOWN)
          .map(([name, metric]) => rises(s, ['ccpf'], metric).ours.replace('ccpf', name))
          .join('; ');
        return [words, { ...rises(s, ['ccpf'], 'success'), ours }];
      }),
    ),
};
