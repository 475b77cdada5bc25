import type { Scenario } from '../types.ts';

/** `docs/research/venue.md` gives the reason for each value. */
export const venue: Scenario = {
  name: 'venue',
  about: '1,000 phones that come, go and lock, a site of 2,000 documents, and an uplink that fails',
  settings: {
    duration: 3600,
    warmUp: 900,
    outage: 0.5,

    phones: true,
    nodes: 1000,
    gateways: 0,
    doors: 300,
    stay: 7200,
    online: 400,
    offline: 800,

    medium: 'overlay',
    latencyMs: 20,
    linkMs: 500,
    megabits: 20,
    wifiMegabits: 100,
    loss: 0.01,
    originMs: 600,
    uplinkMegabits: 1,

    documents: 2000,
    documentBytes: 20_000,
    sizeTail: 1.5,
    essentials: 10,
    zipf: 0.8,
    interval: 30,
    ttl: 300,
    dynamicShare: 0.05,
    updateInterval: 72_000,

    cacheSize: 200,
    hopLimit: 5,
    hopMs: 100,
    timeout: 8,
  },
  schemes: ['adaptive', 'simple-search', 'clir', 'local'],
  sweeps: {
    nodes: { about: 'A larger crowd', vary: { nodes: [1000, 10_000] }, schemes: ['adaptive'] },
    interval: { about: 'Keener and idler readers', vary: { interval: [5, 10, 20, 40] } },
    ttl: { about: "The product's default TTL, and an organiser's", vary: { ttl: [300, 86_400] } },
  },
};

export const venueCut: Scenario = {
  name: 'venue-cut',
  about: 'venue, where signalling dies with the uplink and browsers discard pages',
  settings: {
    ...venue.settings,
    signalingFails: true,
    discardShare: 0.2,
    noRewriteShare: 0.5,
    noSleepShare: 0.05,
    announceInterval: 60,
  },
  schemes: [
    'adaptive',
    'clir',
    'local',
    // A precache never expires.
    { scheme: 'local', label: 'workbox', settings: { precache: 'listed', ttl: 'inf' } },
  ],
  sweeps: {
    nodes: { about: 'Smaller crowds', vary: { nodes: [200, 400, 1000] }, schemes: ['adaptive'] },
  },
};

export const venueGlances: Scenario = {
  ...venueCut,
  name: 'venue-glances',
  about: 'venue-cut, where visitors look for 45 s at a time',
  settings: { ...venueCut.settings, online: 45, offline: 900, interval: 10 },
};

export const venueBox: Scenario = {
  ...venueGlances,
  name: 'venue-box',
  about: 'venue-glances, with one seed on the LAN',
  settings: { ...venueGlances.settings, seedPeers: 1 },
};
