import type { Part } from '../part.ts';
import { localHit } from './local-hit.ts';
import { miss } from './miss.ts';
import { oneHop } from './one-hop.ts';
import { simClir, simLim, simMemory, simTime } from './simulator.ts';
import { size } from './size.ts';

export const PARTS: Record<string, Part> = {
  'local-hit': localHit,
  'one-hop': oneHop,
  miss,
  size,
  'sim-clir': simClir,
  'sim-lim': simLim,
  'sim-scale-time': simTime,
  'sim-scale-memory': simMemory,
};
