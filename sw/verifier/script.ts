import type { WithVerifier } from './on-demand.ts';
import { nobleVerifier } from './noble.ts';

(globalThis as WithVerifier).HOPCACHE_VERIFIER = nobleVerifier;
