import { createPrivateKey, generateKeyPairSync, randomUUID, type KeyObject } from 'node:crypto';
import { link, mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Signer } from '../trust/keys.ts';
import { readUnits } from './encoding.ts';
import { causeOf, codeOf, GatewayError, type Warn } from './failure.ts';
import { keepOutOfGit, KEY_FOLDER } from './git-ignore.ts';

export const DEFAULT_KEY_PATH = join(KEY_FOLDER, 'key.pem');

const PEM = /-----BEGIN ([A-Z\d ]*PRIVATE KEY)-----(.*?)-----END \1-----/s;
const CURE = 'Restore it, or give --key a new path to make a new key.';

export interface PublisherKey {
  signer: Signer;
  /** The private key as a file might spell it. No file that holds one of these is served. */
  secrets: Buffer[];
}

/** Reads the publisher's key, and makes it first if there is no such file. */
export async function loadKey(path: string, warn: Warn): Promise<PublisherKey> {
  const file = (await read(path, warn)) ?? (await create(path, warn));
  const key = decode(file, path);
  const der = key.export({ type: 'pkcs8', format: 'der' });
  const { x: publicKey, d: seed } = key.export({ format: 'jwk' }) as { x: string; d: string };
  const pkcs8 = new Uint8Array(der);
  const privateKey = await crypto.subtle.importKey('pkcs8', pkcs8, 'Ed25519', false, ['sign']);
  const base64 = der.toString('base64');
  return {
    signer: { publicKey, privateKey },
    secrets: [
      file,
      Buffer.from(base64),
      // Without its last zero byte, this matches either byte order.
      Buffer.from(base64, 'utf16le').subarray(0, -1),
      Buffer.from(seed),
      Buffer.from(seed, 'base64url'),
    ],
  };
}

async function read(path: string, warn: Warn): Promise<Buffer | undefined> {
  try {
    const stats = await stat(path);
    if (stats.isDirectory()) throw new Error('it is a folder');
    const file = await readFile(path);
    // Windows has no such bits, and reports them all as set.
    if (process.platform !== 'win32' && stats.isFile() && stats.mode & 0o044) {
      warn(`Other users can read the key ${path}. Restrict it with: chmod 600 ${path}`);
    }
    return file;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    const cure = 'Give --key a file that you can read.';
    throw new GatewayError('key', `Cannot read the key ${path}: ${causeOf(error)}. ${cure}`);
  }
}

async function create(path: string, warn: Warn): Promise<Buffer> {
  const { privateKey } = generateKeyPairSync('ed25519');
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const draft = join(dirname(path), `.${randomUUID()}.tmp`);
  const options = { mode: 0o600, flag: 'wx', flush: true };
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await keepOutOfGit(path, warn);
    await writeFile(draft, pem, options);
    // A link appears whole and, unlike a rename, never replaces a key made meanwhile. Where the
    // file system has no links, an exclusive write is the nearest thing.
    await link(draft, path)
      .catch(() => writeFile(path, pem, options))
      .catch((error: unknown) => {
        if (codeOf(error) !== 'EEXIST') throw error;
      })
      .finally(() => rm(draft));
    return await readFile(path);
  } catch (error) {
    const cure = 'Give --key a path that you can write to.';
    throw new GatewayError('key', `Cannot make the key ${path}: ${causeOf(error)}. ${cure}`);
  }
}

function decode(file: Buffer, path: string): KeyObject {
  const refuse = (cause: string): GatewayError =>
    new GatewayError('key', `The key ${path} ${cause}. ${CURE}`);

  // Editors and secret stores add byte-order marks, indent, and join lines; OpenSSL takes none of it.
  const [, label, body = ''] = PEM.exec(readUnits(file)) ?? [];
  if (!label) throw refuse('is not a private key in PEM form');
  if (`${label}${body}`.includes('ENCRYPTED')) throw refuse('has a passphrase, and must have none');
  if (label !== 'PRIVATE KEY') throw refuse(`is of type ${label}, not Ed25519 in PKCS#8 form`);
  let key: KeyObject;
  try {
    const der = Buffer.from(body.replace(/\\[rn]|[^\w+/=]/g, ''), 'base64');
    key = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
  } catch {
    throw refuse('is damaged');
  }
  const type = key.asymmetricKeyType ?? 'unknown';
  if (type !== 'ed25519') throw refuse(`is of type ${type.toUpperCase()}, not Ed25519`);
  return key;
}
