import type { Part } from '../part.ts';
import { cacheTests } from './cache-tests.ts';
import { afterCorrection, correction } from './correction.ts';
import { firstVisit } from './first-visit.ts';
import { scavenge } from './scavenge.ts';
import { siteSize } from './site-size.ts';
import { gallery } from './gallery.ts';
import { idle } from './idle.ts';
import { crowd } from './crowd.ts';
import { dial } from './dial.ts';
import { guideImport } from './guide-import.ts';
import { guideSearch } from './guide-search.ts';
import { guideSize } from './guide-size.ts';
import { guideStart } from './guide-start.ts';
import { lab } from './lab.ts';
import { large } from './large.ts';
import { localHit } from './local-hit.ts';
import { memory } from './memory.ts';
import { missLinked } from './miss-linked.ts';
import { miss } from './miss.ts';
import { oneHop } from './one-hop.ts';
import { overtake } from './overtake.ts';
import { publish } from './publish.ts';
import { seed } from './seed.ts';
import { signal, signalRedis } from './signal.ts';
import { simClir, simLim, simMemory, simTime } from './simulator.ts';
import { size } from './size.ts';
import { text } from './text.ts';
import { wifi } from './wifi.ts';

export const PARTS: Record<string, Part> = {
  'local-hit': localHit,
  'one-hop': oneHop,
  large,
  overtake,
  wifi,
  text,
  memory,
  miss,
  'miss-linked': missLinked,
  crowd,
  scavenge,
  'first-visit': firstVisit,
  correction,
  'after-correction': afterCorrection,
  'site-size': siteSize,
  gallery,
  idle,
  size,
  signal,
  'signal-redis': signalRedis,
  seed,
  dial,
  publish,
  'cache-tests': cacheTests,
  'guide-start': guideStart,
  'guide-search': guideSearch,
  'guide-size': guideSize,
  'guide-import': guideImport,
  lab,
  'sim-clir': simClir,
  'sim-lim': simLim,
  'sim-scale-time': simTime,
  'sim-scale-memory': simMemory,
};
