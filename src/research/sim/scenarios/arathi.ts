import type { Scenario } from '../types.ts';

/** §5.1 gives the field, the nodes, the data centre's place and the sizes. The rest is ours. */
export const arathi: Scenario = {
  name: 'arathi',
  about: 'Arathi et al.: 70 nodes, one data centre in a corner, equally popular documents',
  settings: {
    duration: 4000,
    warmUp: 1000,
    nodes: 70,
    gateways: 1,
    gatewayPlaces: 'corner',
    width: 1500,
    height: 1500,
    mobility: 'waypoint',
    minSpeed: 0,
    speed: 2,
    pause: 100,
    medium: 'contended-radio',
    // Twice ns-2's defaults. At 250 m a corner is nearly always cut off, and delay means nothing.
    range: 500,
    senseRange: 1100,
    headerBytes: 20,
    fieldBytes: 0,
    documents: 200,
    documentBytes: 1000,
    zipf: 0,
    interval: 25,
    ttl: 2000,
    ttlSpread: 'exponential',
    cacheSize: 20,
    hopLimit: 16,
  },
  schemes: ['local', 'zone-share'],
  sweeps: { nodes: { about: 'Figure 6', vary: { nodes: [50, 60, 70, 80, 90, 100] } } },
};
