import { verifyAsync } from '@noble/ed25519';
import type { Verifier } from '../../src/content/keys.ts';

/** By the rules of RFC 8032, as WebCrypto's is. */
export const nobleVerifier: Verifier = (key, signature, message) =>
  verifyAsync(signature, message, key, { zip215: false });
