import type { Verifier } from '../../src/content/keys.ts';
import { OWN_PATHS } from '../../src/content/paths.ts';

export interface WithVerifier {
  HOPCACHE_VERIFIER?: Verifier;
}

declare const self: ServiceWorkerGlobalScope & WithVerifier;

/**
 * A worker may download a script only while it installs. The browser then keeps that script with
 * the worker, so every later call finds it, offline too.
 */
export const onDemandVerifier: Verifier = async (...signed) => {
  if (!self.HOPCACHE_VERIFIER) importScripts(OWN_PATHS.verifier);
  return (self.HOPCACHE_VERIFIER as Verifier)(...signed);
};
