import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

/** Beside the key, and hidden so that it is never served. All of it can be made again. */
export const workFolderOf = (keyPath: string): string =>
  join(dirname(keyPath), `.${basename(keyPath)}.cache`);

export async function makeWorkFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, '.gitignore'), '*\n');
}
