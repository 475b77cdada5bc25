import { existsSync } from 'node:fs';
import { appendFile, readFile, realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { numberPathOf } from '../publish/catalogue-number.ts';
import type { Warn } from '../failure.ts';

export const KEY_FOLDER = '.hopcache';

function isInWorkTree(folder: string): boolean {
  if (existsSync(join(folder, '.git'))) return true;
  return dirname(folder) !== folder && isInWorkTree(dirname(folder));
}

const patternFor = (path: string): string => `/${basename(path).replace(/[\\*?[\] ]/g, '\\$&')}`;

/** Writes to the `.gitignore` beside the key, since that one overrules every other. */
export async function keepOutOfGit(keyPath: string, warn: Warn): Promise<void> {
  const isOwnFolder = basename(dirname(keyPath)) === KEY_FOLDER;
  if (!isOwnFolder && !isInWorkTree(await realpath(dirname(keyPath)))) return;

  const file = join(dirname(keyPath), '.gitignore');
  const text = existsSync(file) ? await readFile(file, 'utf8') : '';
  const wanted = isOwnFolder ? ['*'] : [keyPath, numberPathOf(keyPath)].map(patternFor);
  const missing = wanted.filter((pattern) => !text.split(/\r?\n/).includes(pattern));
  if (missing.length === 0) return;
  await appendFile(file, `${/[^\n]$/.test(text) ? '\n' : ''}${missing.join('\n')}\n`);
  if (!isOwnFolder) warn(`Added the new key to ${file}, to keep it out of commits.`);
}
