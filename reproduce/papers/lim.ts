import {
  about,
  aboutShare,
  above,
  all,
  below,
  descending,
  falls,
  gap,
  over,
  ratio,
  rises,
  similar,
  under,
} from '../checks.ts';
import { average, type Curves, type Quantity } from '../curves.ts';
import type { Figure, Paper } from '../paper.ts';
import { crossCheck } from './lim-cross-check.ts';

/** Four of the paper's seven pauses. The curves are level between the first three. */
const vary = { pause: [0, 400, 1600, 'inf'] };
const uniform = { scenario: 'lim-uniform', sweep: 'pause', vary };
const zipf = { scenario: 'lim-zipf', sweep: 'pause', vary };
const TDS = ['tds-d', 'tds-t', 'tds-n'];
const POLICIES = ['lru', ...TDS];

const gain = (curves: Curves, label: string, metric: 'success' | 'hops'): Quantity =>
  ratio(curves.of(label, metric), curves.of('none', metric));

const successAndHops: Figure['charts'] = (curves) => [
  curves.chart('(a) Success', 'success', POLICIES),
  curves.chart('(b) Hops', 'hops', POLICIES),
];

const hits: Figure['charts'] = (curves) => [
  curves.chart('All hits', 'hitRatio', POLICIES),
  curves.chart('Local hits', 'localHits', POLICIES),
  curves.chart('Remote hits', 'remoteHits', POLICIES),
];

const caching: Figure = {
  name: 'lim-5',
  title: 'Figure 5: caching against none',
  experiments: [uniform, zipf],
  charts: (u, z) => [
    u.chart('(a) Success, uniform', 'success', ['none', 'tds-d']),
    z.chart('(a) Success, Zipf', 'success', ['none', 'tds-t']),
    u.chart('(b) Hops, uniform', 'hops', ['none', 'tds-d']),
    z.chart('(b) Hops, Zipf', 'hops', ['none', 'tds-t']),
  ],
  claims: (u, z) => ({
    'With no cache, popularity does not change success': similar(
      { ...u.of('none', 'success'), name: 'uniform' },
      { ...z.of('none', 'success'), name: 'Zipf' },
    ),
    'Caching more than doubles success under uniform popularity': over(
      gain(u, 'tds-d', 'success'),
      2,
    ),
    'Under Zipf popularity it about triples success': about(gain(z, 'tds-t', 'success'), 3),
    'Caching more than halves the hops under uniform popularity': under(
      gain(u, 'tds-d', 'hops'),
      0.5,
    ),
    'Caching more than halves the hops under Zipf popularity': under(gain(z, 'tds-t', 'hops'), 0.5),
    'Every policy succeeds more often than no cache, in fewer hops (Zipf)': all(
      above(z.each(POLICIES, 'success'), z.of('none', 'success')),
      below(z.each(POLICIES, 'hops'), z.of('none', 'hops')),
    ),
  }),
};

const admission: Figure = {
  name: 'lim-6',
  title: 'Figure 6: the admission distance Γ',
  experiments: [
    { scenario: 'lim-uniform', sweep: 'gamma' },
    { scenario: 'lim-zipf', sweep: 'gamma' },
    { scenario: 'lim-uniform', sweep: 'gateways' },
  ],
  illustration: 1,
  charts: (u, z) => [
    u.chart('(a) Success, uniform', 'success'),
    z.chart('(b) Success, Zipf', 'success'),
  ],
  claims: (u, z, uncached) => ({
    'Success drops from Γ = 5 to 6 under uniform popularity': falls(u, TDS, 'success', 5, 6),
    'Success drops from Γ = 5 to 6 under Zipf popularity': falls(z, TDS, 'success', 5, 6),
    'At Γ = 6 success is much the same as with no cache': similar(
      ...u.each(TDS, 'success', 6),
      uncached.of('none', 'success', 1),
    ),
    'A larger Γ costs hops (Zipf, from 1 to 5)': rises(z, TDS, 'hops', 1, 5),
    'Under uniform popularity the order of success is TDS_D, TDS_N, TDS_T': descending(
      u.each(['tds-d', 'tds-n', 'tds-t'], 'success'),
    ),
    'Under Zipf popularity TDS_T succeeds most': above(
      z.of('tds-t', 'success'),
      z.each(['tds-d', 'tds-n'], 'success'),
    ),
  }),
};

const uniformPolicies: Figure = {
  name: 'lim-7',
  title: 'Figure 7: eviction policies under uniform popularity',
  experiments: [uniform],
  charts: successAndHops,
  claims: (u) => ({
    'Success falls as pauses lengthen': falls(u, POLICIES, 'success'),
    'With no pauses, TDS_D and TDS_N succeed more than TDS_T': above(
      u.each(['tds-d', 'tds-n'], 'success', 0),
      u.of('tds-t', 'success', 0),
    ),
    'LRU succeeds least': below(u.of('lru', 'success'), u.each(TDS, 'success')),
    'TDS_D takes fewer hops than TDS_T and TDS_N': below(
      u.of('tds-d', 'hops'),
      u.each(['tds-t', 'tds-n'], 'hops'),
    ),
    'LRU takes the fewest hops': below(u.of('lru', 'hops'), u.each(TDS, 'hops')),
  }),
};

const uniformHits: Figure = {
  name: 'lim-8',
  title: 'Figure 8: hits under uniform popularity',
  experiments: [uniform],
  charts: hits,
  claims: (u) => ({
    'About nine hits in ten are remote': aboutShare(
      average('all policies', u.each(POLICIES, 'remoteOfHits')),
      0.9,
    ),
    'Each TDS policy has a higher hit ratio than LRU': above(
      u.each(TDS, 'hitRatio'),
      u.of('lru', 'hitRatio'),
    ),
  }),
};

const zipfPolicies: Figure = {
  name: 'lim-9',
  title: 'Figure 9: eviction policies under Zipf popularity',
  experiments: [zipf, uniform],
  charts: successAndHops,
  claims: (z, u) => ({
    'Every policy succeeds more than under uniform popularity (Zipf less uniform)': all(
      ...POLICIES.map((name) =>
        over({ ...gap(z.of(name, 'success'), u.of(name, 'success')), name }, 0),
      ),
    ),
    'The order of success is TDS_T, TDS_N, TDS_D, LRU': descending(
      z.each(['tds-t', 'tds-n', 'tds-d', 'lru'], 'success'),
    ),
    'Each TDS policy succeeds more than LRU': above(z.each(TDS, 'success'), z.of('lru', 'success')),
    'Each TDS policy takes more hops than LRU': above(z.each(TDS, 'hops'), z.of('lru', 'hops')),
  }),
};

const zipfHits: Figure = {
  name: 'lim-10',
  title: 'Figure 10: hits under Zipf popularity',
  experiments: [zipf],
  charts: hits,
  claims: (z) => ({
    'LRU has the most local hits': above(z.of('lru', 'localHits'), z.each(TDS, 'localHits')),
    'LRU has the fewest remote hits': below(z.of('lru', 'remoteHits'), z.each(TDS, 'remoteHits')),
    'TDS_T has the highest hit ratio': above(
      z.of('tds-t', 'hitRatio'),
      z.each(['lru', 'tds-d', 'tds-n'], 'hitRatio'),
    ),
  }),
};

const accessPoints: Figure = {
  name: 'lim-access-points',
  title: 'Section 5.3.3: more access points, with no cache',
  experiments: [{ scenario: 'lim-uniform', sweep: 'gateways' }],
  charts: (s) => [s.chart('Success', 'success'), s.chart('Hops', 'hops')],
  claims: (s) => ({
    'Success grows with the access points': rises(s, ['none'], 'success'),
    'With 16 of them about nine requests in ten succeed': aboutShare(
      s.of('none', 'success', 16),
      0.9,
    ),
    'Hops fall as they are added': falls(s, ['none'], 'hops'),
  }),
};

export const lim: Paper = {
  name: 'lim',
  title: 'Lim, Lee, Cao and Das 2006',
  sizes: {
    // Caches fill slowly here, so the warm-up is kept whole.
    full: { seeds: 3, set: { duration: 125_000, warmUp: 100_000 } },
    quick: { seeds: 2, set: { duration: 1500 } },
  },
  figures: [
    caching,
    admission,
    uniformPolicies,
    uniformHits,
    zipfPolicies,
    zipfHits,
    accessPoints,
    crossCheck,
  ],
};
