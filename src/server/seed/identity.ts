import {
  createHash,
  createPrivateKey,
  generateKeyPairSync,
  randomUUID,
  X509Certificate,
} from 'node:crypto';
import * as v from 'valibot';
import { SEED_PORTS } from '../../peer/dial/address.ts';
import { selfSigned } from '../keys/self-signed.ts';

export const SEED_IDENTITY_FORMAT = 1;

/** For DTLS, in PEM. A caller checks only its fingerprint. */
export interface Certificate {
  certificate: string;
  key: string;
}

const identity = v.object({
  format: v.literal(SEED_IDENTITY_FORMAT),
  port: v.pipe(v.number(), v.integer(), v.minValue(SEED_PORTS[0]), v.maxValue(SEED_PORTS[1])),
  certificate: v.string(),
  key: v.string(),
});

/** What must stay the same for posters and phones to go on finding a seed. */
export type SeedIdentity = v.InferOutput<typeof identity>;

export function newCertificate(): Certificate {
  const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const key = String(pair.privateKey.export({ type: 'pkcs8', format: 'pem' }));
  // Firefox refuses a second certificate with the issuer and serial number of another.
  return { certificate: selfSigned(pair, randomUUID(), '2049'), key };
}

export const fingerprintOf = ({ certificate }: Certificate): string =>
  createHash('sha256').update(new X509Certificate(certificate).raw).digest('base64url');

/** Undefined if it is damaged, or from a newer Hopcache. */
export function readIdentity(stored: unknown): SeedIdentity | undefined {
  try {
    const read = v.parse(identity, stored);
    const isPair = new X509Certificate(read.certificate).checkPrivateKey(
      createPrivateKey(read.key),
    );
    return isPair ? read : undefined;
  } catch {
    return undefined;
  }
}
