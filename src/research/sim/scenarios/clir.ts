import type { Scenario } from '../types.ts';

/** Table 1, §4 and §5. */
export const clir: Scenario = {
  name: 'clir',
  about:
    'González-Cañete et al. 2012: 50 nodes on 802.11b, two servers with half the documents each',
  settings: {
    duration: 20_000,
    warmUp: 4000,
    nodes: 50,
    gateways: 2,
    gatewayPlaces: 'sides',
    splitDocuments: true,
    width: 1000,
    height: 1000,
    mobility: 'community',
    speed: 1,
    localPause: 0,
    roamingPause: 0,
    medium: 'contended-radio',
    range: 250,
    documents: 1000,
    documentBytes: 1000,
    zipf: 0.8,
    arrivals: 'think',
    interval: 25,
    retry: true,
    timeout: 3,
    ttl: 2000,
    ttlSpread: 'exponential',
    cacheSize: 35,
    hopLimit: 16,
  },
  schemes: ['none', 'clir', 'mobeye', 'simple-search', 'coop', 'dpip', 'hybrid-cache'],
  schemeSettings: { 'simple-search': { eviction: 'tds-t', gamma: 5, directHops: 16 } },
  sweeps: {
    speed: { about: 'Figure 2', vary: { speed: [1, 3, 5] } },
    nodes: { about: 'Figure 3', vary: { nodes: [25, 50, 75, 100] } },
    interval: { about: 'Figure 4', vary: { interval: [5, 10, 25, 50] } },
    ttl: { about: 'Figure 5', vary: { ttl: [250, 500, 1000, 2000, 'inf'] } },
    zipf: { about: 'Figure 6', vary: { zipf: [0.4, 0.6, 0.8, 1] } },
    cacheSize: { about: 'Figure 7', vary: { cacheSize: [5, 10, 35, 50] } },
  },
};

/** Over AODV, and with each scheme as §2, §3 and §5 give it: our improvements are off. */
export const clirPaper: Scenario = {
  ...clir,
  name: 'clir-paper',
  about: 'clir as the paper ran it: over AODV, and without our improvements to the schemes',
  settings: { ...clir.settings, routing: 'aodv' },
  schemeSettings: {
    clir: { fallBack: false },
    // These two wait for acks by hopMs, and route discovery can take until the timeout.
    mobeye: { spares: false, hopMs: 100 },
    'simple-search': {
      ...clir.schemeSettings?.['simple-search'],
      hopMs: 100,
      pathAcks: false,
      spares: false,
      fallBack: false,
    },
    coop: { pathAcks: false, spares: false, interception: false, gatewayBound: false },
    dpip: { pathAcks: false, spares: false, interception: false, fallBack: false },
    'hybrid-cache': { fallBack: false },
  },
};
