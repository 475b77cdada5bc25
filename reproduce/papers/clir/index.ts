import type { Paper } from '../../paper.ts';
import { causes } from './causes.ts';
import { nodes, speed } from './crowd.ts';
import { cacheSize, interval, ttl, zipf } from './workload.ts';

export const clir: Paper = {
  name: 'clir',
  title: 'González-Cañete, Casilari and Triviño-Cabrera 2012',
  sizes: {
    // 1,200 s is about the time that a node takes to fill its cache.
    full: { seeds: 3, set: { duration: 2400, warmUp: 1200 } },
    quick: { seeds: 2, set: { duration: 60 } },
  },
  figures: [
    causes,
    { ...speed, isWhole: true, illustration: 1 },
    { ...nodes, illustration: 1 },
    interval,
    ttl,
    zipf,
    cacheSize,
  ],
};
