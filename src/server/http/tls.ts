import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { createSecureContext } from 'node:tls';
import { causeOf, GatewayError, type Warn } from '../failure.ts';
import { stampOf } from '../files/source-file.ts';
import { isPrivateKey, readPem, spellingsOf, writePem, type PemBlock } from '../keys/pem.ts';

export interface TlsPaths {
  /** A PEM certificate, followed by its chain. */
  certPath: string;
  keyPath: string;
}

export interface Tls {
  context: { cert: string; key: string };
  /** The host names that the certificate is for. */
  names: string[];
  /** No file that holds one of these is served. */
  secrets: Buffer[];
}

function read(path: string, what: string, flag: string): Promise<PemBlock[]> {
  return readFile(path).then(readPem, (error: unknown) => {
    const cause = `Cannot read the ${what} ${path}: ${causeOf(error)}`;
    throw new GatewayError('tls', `${cause}. Give ${flag} a PEM file that you can read.`);
  });
}

async function readChain(path: string): Promise<{ cert: string; leaf: X509Certificate }> {
  const blocks = await read(path, 'certificate', '--tls-cert');
  const cert = blocks
    .filter(({ label }) => label.endsWith('CERTIFICATE'))
    .map(writePem)
    .join('');
  try {
    return { cert, leaf: new X509Certificate(cert) };
  } catch {
    throw new GatewayError('tls', `${path} is not a PEM certificate. Check --tls-cert.`);
  }
}

async function readKey(path: string): Promise<{ block: PemBlock; key: KeyObject }> {
  const refuse = (cause: string): GatewayError =>
    new GatewayError('tls', `${path} ${cause}. Check --tls-key.`);

  const block = (await read(path, 'TLS key', '--tls-key')).find(isPrivateKey);
  if (!block) throw refuse('is not a private key in PEM form');
  if (block.isEncrypted) throw refuse('has a passphrase, and must have none');
  try {
    return { block, key: createPrivateKey(writePem(block)) };
  } catch {
    throw refuse('is damaged');
  }
}

export async function loadTls({ certPath, keyPath }: TlsPaths, warn: Warn): Promise<Tls> {
  const { cert, leaf } = await readChain(certPath);
  const { block, key } = await readKey(keyPath);
  // OpenSSL takes a key of another type in silence, and then fails every handshake.
  if (!leaf.checkPrivateKey(key)) {
    const cause = `${keyPath} is not the key of the certificate ${certPath}`;
    throw new GatewayError('tls', `${cause}. Check --tls-key.`);
  }
  const context = { cert, key: writePem(block) };
  try {
    createSecureContext(context);
  } catch (error) {
    const cause = `Cannot use the certificate ${certPath}: ${causeOf(error)}`;
    throw new GatewayError('tls', `${cause}. Check --tls-cert.`);
  }
  if (Date.parse(leaf.validTo) < Date.now()) {
    warn(`${certPath} expired on ${leaf.validTo}, so browsers will refuse it. Renew it.`);
  }
  const names = leaf.subjectAltName?.match(/(?<=\bDNS:)[^,\s]+/g) ?? [];
  return { context, names, secrets: spellingsOf(block.der) };
}

/** A renewal swaps links or whole folders, which no file watcher follows, so the files are looked at this often. */
const LOOK_MS = 2000;

/** Calls `use` for each new certificate. One that is broken or half-written leaves the last in use. */
export function followCertificate(
  paths: TlsPaths,
  use: (tls: Tls) => void,
  { warn, onNotice }: { warn: Warn; onNotice?: ((message: string) => void) | undefined },
): { reload(): Promise<void>; close(): void } {
  const stampsNow = async (): Promise<string> => {
    const stamps = [paths.certPath, paths.keyPath].map((path) =>
      stat(path, { bigint: true }).then(stampOf, causeOf),
    );
    return (await Promise.all(stamps)).join();
  };
  let [used, seen] = [stampsNow(), ''];
  async function reload(): Promise<void> {
    await (used = stampsNow());
    try {
      use(await loadTls(paths, warn));
      onNotice?.(`Read the certificate ${paths.certPath} again.`);
    } catch (error) {
      warn(`${causeOf(error)} The last certificate stays in use.`);
    }
  }
  async function look(): Promise<void> {
    const [before, now] = [seen, await stampsNow()];
    seen = now;
    // The two files are seldom written at one instant, so both must have been still for a look.
    if (now === before && now !== (await used)) await reload();
  }
  const timer = setInterval(() => void look(), LOOK_MS).unref();
  return { reload, close: () => clearInterval(timer) };
}
