import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import * as v from 'valibot';
import { signedDelegation, whole } from '../../content/staff/delegation.ts';
import type { PublicKey } from '../../content/keys.ts';
import { causeOf, codeOf, GatewayError } from '../failure.ts';
import { writeWhole } from '../files/write-whole.ts';

const ROSTER_FORMAT = 1;
const MEMBER_FILE = /^key-[\w-]{43}\.json$/;

const member = v.object({
  format: v.literal(ROSTER_FORMAT),
  // The latest.
  delegation: signedDelegation,
  revokedUpTo: v.optional(whole),
});
export type Member = Omit<v.InferOutput<typeof member>, 'format'>;

export const isRevoked = ({ delegation, revokedUpTo = -1 }: Member): boolean =>
  revokedUpTo >= delegation.content.number;

/** Beside the key. Its name starts with a dot, so it is not served wherever the key is. */
export const staffFolderOf = (keyPath: string): string =>
  join(dirname(keyPath), `.${basename(keyPath)}.staff`);

export async function writeStaffFile(keyPath: string, name: string, data: object): Promise<void> {
  const folder = staffFolderOf(keyPath);
  try {
    const isNew = await mkdir(folder, { recursive: true });
    if (isNew) await writeFile(join(folder, '.gitignore'), '*\n');
    await writeWhole(join(folder, name), `${JSON.stringify(data)}\n`);
  } catch (error) {
    throw new GatewayError('staff', `Cannot write to ${folder}: ${causeOf(error)}.`);
  }
}

/** A file for each key, so that two commands at once do not undo each other. */
export const writeMember = (keyPath: string, entry: Member): Promise<void> =>
  writeStaffFile(keyPath, `key-${entry.delegation.content.key}.json`, {
    format: ROSTER_FORMAT,
    ...entry,
  });

/** In the order of their keys. A file that cannot be read is an error: it may hold a revocation. */
export async function readRoster(keyPath: string, site: PublicKey): Promise<Member[]> {
  const folder = staffFolderOf(keyPath);
  const names = await readdir(folder).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT') return [];
    throw new GatewayError('staff', `Cannot read ${folder}: ${causeOf(error)}.`);
  });
  const members: Member[] = [];
  for (const name of names.filter((each) => MEMBER_FILE.test(each)).sort()) {
    const path = join(folder, name);
    try {
      members.push(v.parse(member, JSON.parse(await readFile(path, 'utf8'))));
    } catch (error) {
      const cause = codeOf(error) ? causeOf(error) : 'it is damaged, or from a later release';
      const cure = 'Restore it, or remove it and add or revoke that key again.';
      throw new GatewayError('staff', `Cannot read ${path}: ${cause}. ${cure}`);
    }
  }
  // Those left from a key that has been replaced mean nothing.
  return members.filter(({ delegation }) => delegation.content.site === site);
}
