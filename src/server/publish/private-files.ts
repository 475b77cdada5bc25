import { readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { inParallel } from '../files/long-work.ts';

/** Names that are seldom meant for visitors. A plain host serves them only to one who guesses. */
const PRIVATE_NAMES = [
  // Databases and their dumps, packed or not.
  /\.(sql|sqlite3?|db|dump|mdb)(\.(gz|bz2|xz|zst|zip))?$/,
  /(^|[-_.])(backup|dump)s?([-_.][^/]*)?\.(zip|tar|tgz|gz|bz2|xz|7z|rar)$/,
  // Code that a server runs, and its settings.
  /\.(php\d?|phtml|inc|aspx?|jsp|cgi|env|ini|conf|tfstate|tfvars)$/,
  /^(web\.config|docker-compose.*\.ya?ml|settings\.py|appsettings.*\.json|env\.(local|prod.*))$/,
  // Keys and passwords.
  /\.(p12|pfx|jks|keystore|kdbx|ppk|htpasswd)$/,
  /^(id_(rsa|dsa|ecdsa|ed25519)|htpasswd|(server|private|tls|ssl)\.key)$/,
  /(^|[-_.])(credentials?|secrets?|passwords?|service[-_]?account)([-_.][^/]*)?\.(json|ya?ml|toml|txt|csv|xml)$/,
  // What editors and servers leave behind.
  /(\.(bak|backup|old|orig|save|sw[op]|tmp|log)|~)$/,
  /^(error_log|access_log)$/,
];

const GUARDS = /^\s*(AuthType|AuthUserFile|Deny\s+from|Require\s+(?!all\s+granted))/im;

export const looksPrivate = (path: string): boolean =>
  PRIVATE_NAMES.some((name) => name.test(posix.basename(path).toLowerCase()));

/** Every folder that holds one of these files, however deep, with a slash at each end. */
export function foldersOf(names: Iterable<string>): string[] {
  const folders = new Set<string>();
  for (const name of names) {
    for (let end = 0; (end = name.indexOf('/', end) + 1) > 0;) folders.add(name.slice(0, end));
  }
  return [...folders];
}

export interface AccessFile {
  /** The folder that it is in. */
  folder: string;
  bytes: Buffer;
  /** It asks for a password, or refuses somebody. */
  isGuard: boolean;
}

/** Apache's `.htaccess` files in these folders of a site. */
export async function accessFilesIn(root: string, folders: string[]): Promise<AccessFile[]> {
  const found: AccessFile[] = [];
  await inParallel(folders, async (folder) => {
    const bytes = await readFile(join(root, folder, '.htaccess')).catch(() => undefined);
    // A rule for some files, as most sites have one for their logs, leaves the folder open.
    const rules = bytes?.toString().replace(/<Files(Match)?\s+(?!"?\*"?>)[^]*?<\/Files\1>/gi, '');
    if (bytes) found.push({ folder, bytes, isGuard: GUARDS.test(rules ?? '') });
  });
  return found.sort((a, b) => (a.folder < b.folder ? -1 : 1));
}
