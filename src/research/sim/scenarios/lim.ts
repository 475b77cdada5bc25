import type { Contender, Scenario, Settings, Sweep } from '../types.ts';

const search = (label: string, eviction: string, gamma: number): Contender => ({
  scheme: 'simple-search',
  label,
  settings: { eviction, gamma },
});

const lru = search('lru', 'lru', 1);
const tds = (d: number, t: number, n: number): Contender[] => [
  search('tds-d', 'tds-d', d),
  search('tds-t', 'tds-t', t),
  search('tds-n', 'tds-n', n),
];

/** Table 1 and §5.1. The paper gives no hop limit, run length or MAC. */
const settings: Settings = {
  duration: 200_000,
  warmUp: 100_000,
  nodes: 200,
  gateways: 1,
  width: 3000,
  height: 3000,
  torus: true,
  mobility: 'waypoint',
  minSpeed: 0,
  speed: 1,
  pause: 0,
  pauseSpread: 'uniform',
  medium: 'radio',
  range: 250,
  interval: 600,
  cacheSize: 16,
  hopLimit: 5,
};

const pause = [0, 100, 200, 400, 800, 1600, 'inf'];

const sweeps = (policies: Contender[], figures: string): Record<string, Sweep> => ({
  pause: { about: `Figures 5, ${figures}`, vary: { pause }, schemes: ['none', lru, ...policies] },
  gamma: { about: 'Figure 6', vary: { gamma: [1, 2, 3, 4, 5, 6] }, schemes: policies },
  gateways: { about: 'Section 5.3.3', vary: { gateways: [1, 4, 16] }, schemes: ['none'] },
});

export const limUniform: Scenario = {
  name: 'lim-uniform',
  about: 'Lim et al. 2006: 200 walkers, one access point, 1,000 equally popular documents',
  settings: { ...settings, documents: 1000, zipf: 0 },
  schemes: ['none', lru, ...tds(4, 5, 5)],
  schemeSettings: { 'simple-search': { eviction: 'tds-d', gamma: 4 } },
  sweeps: sweeps(tds(4, 5, 5), '7 and 8'),
};

export const limZipf: Scenario = {
  name: 'lim-zipf',
  about: 'Lim et al. 2006: 200 walkers, one access point, 10,000 documents, Zipf 0.95',
  settings: { ...settings, documents: 10_000, zipf: 0.95 },
  schemes: ['none', lru, ...tds(5, 4, 2)],
  schemeSettings: { 'simple-search': { eviction: 'tds-t', gamma: 4 } },
  sweeps: sweeps(tds(5, 4, 2), '9 and 10'),
};
