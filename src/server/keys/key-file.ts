import { createPrivateKey, generateKeyPairSync, randomUUID, type KeyObject } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { PublicKey, Signer } from '../../content/keys.ts';
import { causeOf, codeOf, GatewayError, type Warn } from '../failure.ts';
import { keepOutOfGit, KEY_FOLDER } from './git-ignore.ts';
import { isPrivateKey, readPem, spellingsOf, writePem } from './pem.ts';

export const DEFAULT_KEY_PATH = join(KEY_FOLDER, 'key.pem');

const DER_SEQUENCE = 0x30;
const CURE = 'Restore it, or give --key a new path to make a new key.';

export interface PublisherKey {
  signer: Signer;
  /** The private key as a file might spell it. No file that holds one of these is served. */
  secrets: Buffer[];
  /** As a key file holds it. */
  pem: string;
  /** It was made just now. */
  isNew: boolean;
}

/** Where a key can be given in place of a file, as in CI. */
export const KEY_VARIABLE = 'HOPCACHE_KEY';

/** Reads the publisher's key, and makes it first if there is no such file. `text` stands for the file. */
export async function loadKey(path: string, warn: Warn, text?: string): Promise<PublisherKey> {
  const isNew = text === undefined && !existsSync(path);
  const key = text === undefined ? await keyInFile(path, warn) : await keyInText(text, path, warn);
  const der = key.export({ type: 'pkcs8', format: 'der' });
  const { x: publicKey, d: seed } = key.export({ format: 'jwk' }) as { x: string; d: string };
  const pkcs8 = new Uint8Array(der);
  const privateKey = await crypto.subtle.importKey('pkcs8', pkcs8, 'Ed25519', false, ['sign']);
  return {
    signer: { publicKey, privateKey },
    secrets: [...spellingsOf(der), Buffer.from(seed), Buffer.from(seed, 'base64url')],
    pem: String(key.export({ type: 'pkcs8', format: 'pem' })),
    isNew,
  };
}

/** The public half of a key that exists already. It makes and changes nothing. */
export async function publicKeyIn(path: string, text?: string): Promise<PublicKey | undefined> {
  const file = text === undefined ? await read(path) : undefined;
  const key = text === undefined ? file && decode(file, path, CURE) : decodeText(text);
  return key?.export({ format: 'jwk' }).x;
}

export const newKeyNotice = (path: string): string =>
  `Made a new signing key in ${path}. Keep it: every later build needs the same one.`;

async function keyInFile(path: string, warn: Warn): Promise<KeyObject> {
  const key = decode((await read(path)) ?? (await create(path, warn)), path, CURE);
  await guard(path, warn);
  return key;
}

function decodeText(text: string): KeyObject {
  // A secret store that takes one line may hold the file in base64, or only what is between its ends.
  const decoded = Buffer.from(text, 'base64');
  const bare = writePem({ label: 'PRIVATE KEY', der: decoded, isEncrypted: false });
  const pem = [text, decoded.toString()].find((each) => each.includes('-----BEGIN'));
  const file = Buffer.from(pem ?? (decoded[0] === DER_SEQUENCE ? bare : ''));
  return decode(file, `in ${KEY_VARIABLE}`, 'Set it to the whole text of the key file.');
}

async function keyInText(text: string, path: string, warn: Warn): Promise<KeyObject> {
  const key = decodeText(text);
  // The catalogue's number is still kept where the file would be.
  await mkdir(dirname(path), { recursive: true, mode: 0o700 })
    .then(() => (basename(dirname(path)) === KEY_FOLDER ? keepOutOfGit(path, warn) : undefined))
    .catch(() => undefined);
  return key;
}

/** A key that was restored from a copy may have lost its mode and its `.gitignore`. */
async function guard(path: string, warn: Warn): Promise<void> {
  const stats = await stat(path);
  // Windows has no such bits, and reports them all as set.
  if (process.platform !== 'win32' && stats.isFile() && stats.mode & 0o044) {
    warn(`Other users can read the key ${path}. Restrict it with: chmod 600 ${path}`);
  }
  if (basename(dirname(path)) !== KEY_FOLDER) return;
  await keepOutOfGit(path, warn).catch((error: unknown) => {
    warn(`Cannot write a .gitignore beside ${path}: ${causeOf(error)}. Do not commit the key.`);
  });
}

async function read(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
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

function decode(file: Buffer, place: string, cure: string): KeyObject {
  const refuse = (cause: string): GatewayError =>
    new GatewayError('key', `The key ${place} ${cause}. ${cure}`);

  const block = readPem(file).find(isPrivateKey);
  if (!block) throw refuse('is not a private key in PEM form');
  const { label, der, isEncrypted } = block;
  if (isEncrypted) throw refuse('has a passphrase, and must have none');
  if (label !== 'PRIVATE KEY') throw refuse(`is of type ${label}, not Ed25519 in PKCS#8 form`);
  let key: KeyObject;
  try {
    key = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
  } catch {
    throw refuse('is damaged');
  }
  const type = key.asymmetricKeyType ?? 'unknown';
  if (type !== 'ed25519') throw refuse(`is of type ${type.toUpperCase()}, not Ed25519`);
  return key;
}
