import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** A site's files, by path: `{ 'index.html': '<h1>Home</h1>' }`. */
export type Files = Record<string, string | Uint8Array>;

export async function writeFiles(folder: string, files: Files): Promise<void> {
  for (const [path, content] of Object.entries(files)) {
    const file = join(folder, path);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, content);
  }
}
