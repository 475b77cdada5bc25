import { createPrivateKey } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openDB } from 'idb';
import type { Signer } from '../src/content/keys.ts';

/** All that one release stores or signs, as JSON. It knows nothing of the product's own layout. */
export interface Specimen {
  /** In base64, by path. */
  files: Record<string, string>;
  databases: { name: string; version: number; stores: Record<string, [unknown, unknown][]> }[];
  localStorage: Record<string, string>;
  signed: Record<string, unknown>;
}

const PKCS8_HEAD = Buffer.from('302e020100300506032b657004220420', 'hex');

/** Keys that anyone can make, so that no secret is kept. */
export async function knownKey(fill: number): Promise<Signer & { pem: string }> {
  const der = Buffer.concat([PKCS8_HEAD, Buffer.alloc(32, fill)]);
  const key = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
  return {
    pem: String(key.export({ type: 'pkcs8', format: 'pem' })),
    publicKey: key.export({ format: 'jwk' }).x as string,
    privateKey: await crypto.subtle.importKey('pkcs8', der, 'Ed25519', false, ['sign']),
  };
}

export const [publisher, staff, formerStaff] = [
  await knownKey(1),
  await knownKey(2),
  await knownKey(3),
];

function tagged(_key: string, value: unknown): unknown {
  if (value instanceof ArrayBuffer) return { $bytes: Buffer.from(value).toString('base64') };
  if (value instanceof Map) return { $map: [...value] };
  return value instanceof CryptoKey ? { $staffKey: true } : value;
}

function untagged(
  _key: string,
  value: { $bytes?: string; $map?: [unknown, unknown][]; $staffKey?: true } | null,
): unknown {
  if (value?.$bytes !== undefined)
    return Uint8Array.from(Buffer.from(value.$bytes, 'base64')).buffer;
  if (value?.$map) return new Map(value.$map);
  return value?.$staffKey ? staff.privateKey : value;
}

export const writeSpecimen = (path: string, specimen: Specimen): void =>
  writeFileSync(path, `${JSON.stringify(specimen, tagged, 1)}\n`, { flag: 'wx' });

export const readSpecimen = (path: string): Specimen =>
  JSON.parse(readFileSync(path, 'utf8'), untagged);

export function dumpFiles(folder: string): Specimen['files'] {
  const paths = (readdirSync(folder, { recursive: true }) as string[]).sort();
  return Object.fromEntries(
    paths
      .filter((path) => statSync(join(folder, path)).isFile() && !path.endsWith('.pem'))
      .map((path) => [path.replaceAll('\\', '/'), readFileSync(join(folder, path), 'base64')]),
  );
}

export function restoreFiles(folder: string, files: Specimen['files']): void {
  for (const [path, content] of Object.entries({ ...files, 'keys/key.pem': btoa(publisher.pem) })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content, { encoding: 'base64', mode: 0o600 });
  }
}

export async function dumpDatabases(): Promise<Specimen['databases']> {
  const dumps = [];
  for (const { name = '', version = 1 } of await indexedDB.databases()) {
    const database = await openDB(name);
    const stores: Record<string, [unknown, unknown][]> = {};
    for (const store of database.objectStoreNames) {
      const values = await database.getAll(store);
      stores[store] = (await database.getAllKeys(store)).map((key, at) => [key, values[at]]);
    }
    dumps.push({ name, version, stores });
  }
  return dumps;
}

export async function restoreDatabases(dumps: Specimen['databases']): Promise<void> {
  for (const { name, version, stores } of dumps) {
    const database = await openDB(name, version, {
      upgrade(created) {
        for (const [store, rows] of Object.entries(stores)) {
          const table = created.createObjectStore(store);
          for (const [key, value] of rows) void table.put(value, key as IDBValidKey);
        }
      },
    });
    database.close();
  }
}
