import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createSecureContext } from 'node:tls';
import { causeOf, codeOf, GatewayError } from './failure.ts';

export interface TlsPaths {
  /** A PEM certificate, followed by its chain. */
  certPath: string;
  keyPath: string;
}

export interface TlsFiles {
  cert: Buffer;
  key: Buffer;
}

function read(path: string, what: string, flag: string): Promise<Buffer> {
  return readFile(path).catch((error: unknown) => {
    const cause = `Cannot read the ${what} ${path}: ${causeOf(error)}`;
    throw new GatewayError('tls', `${cause}. Give ${flag} a PEM file that you can read.`);
  });
}

export async function loadTls({ certPath, keyPath }: TlsPaths): Promise<TlsFiles> {
  const cert = await read(certPath, 'certificate', '--tls-cert');
  const key = await read(keyPath, 'TLS key', '--tls-key');
  try {
    new X509Certificate(cert);
    createSecureContext({ cert });
  } catch {
    throw new GatewayError('tls', `${certPath} is not a PEM certificate. Check --tls-cert.`);
  }
  try {
    // An empty key passes for no key at all.
    if (key.length === 0) throw new Error('empty');
    createSecureContext({ cert, key });
  } catch (error) {
    const cause = codeOf(error)?.includes('MISMATCH')
      ? `is not the key of the certificate ${certPath}`
      : 'is not a PEM private key without a passphrase';
    throw new GatewayError('tls', `${keyPath} ${cause}. Check --tls-key.`);
  }
  return { cert, key };
}
