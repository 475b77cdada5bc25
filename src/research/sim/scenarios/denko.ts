import type { Contender, Scenario } from '../types.ts';

const ccnp: Contender = {
  scheme: 'cluster-prefetch',
  label: 'ccnp',
  settings: { prefetch: false },
};
const ccpf: Contender = { scheme: 'cluster-prefetch', label: 'ccpf' };

/** 100 to 1,800 kB. */
const cacheSize = [4, 16, 72];

/** Table 1. The paper gives no workload, and no default within its ranges. */
export const denko: Scenario = {
  name: 'denko',
  about: 'Denko 2007: 200 fast nodes in clusters, and moving sources that each hold some documents',
  settings: {
    duration: 2000,
    warmUp: 400,
    nodes: 170,
    gateways: 30,
    gatewayPlaces: 'roaming',
    splitDocuments: true,
    width: 1500,
    height: 1500,
    mobility: 'waypoint',
    minSpeed: 0,
    speed: 20,
    pause: 200,
    medium: 'contended-radio',
    range: 250,
    documents: 1000,
    documentBytes: 25_000,
    zipf: 0.8,
    interval: 50,
    ttl: 2000,
    updateInterval: 1000,
    dynamicShare: 0.5,
    cacheSize: 16,
    hopLimit: 16,
  },
  schemes: ['local', ccnp, ccpf],
  sweeps: {
    cacheSize: { about: 'Figures 3 and 6', vary: { cacheSize } },
    pause: {
      about: 'Figures 4 and 7',
      vary: { pause: [200, 1400, 2000] },
      schemes: [ccnp, ccpf],
    },
    decay: {
      about: 'Figure 5. The largest cache never fills, so δ cannot matter to it',
      vary: { cacheSize: [4, 16], lrfuDecay: [0.00002, 0.0002, 0.002] },
      schemes: [ccpf],
    },
    threshold: {
      about: 'Figures 8 and 9. A longer range makes fewer clusters',
      vary: { prefetchThreshold: [0, 0.1, 0.4, 0.7, 1], range: [200, 250] },
      schemes: [ccpf],
    },
    sources: {
      about: 'Table 2',
      vary: { pause: [1400, 1800] },
      settings: { minSpeed: 'same', speed: 18 },
      schemes: [ccnp, ccpf],
    },
  },
};

export const denkoPaper: Scenario = {
  ...denko,
  name: 'denko-paper',
  about: 'denko as the paper ran it: over AODV, and without our improvements to the search',
  settings: { ...denko.settings, routing: 'aodv' },
  schemeSettings: { 'cluster-prefetch': { spares: false, fallBack: false } },
};
