import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { html } from '../e2e/fixtures/files.ts';
import type { Stage } from './stage.ts';

const IN_A_FOLDER = 500;

export const noteAt = (at: number): string => `notes/${Math.floor(at / IN_A_FOLDER)}/${at}.txt`;

/** A folder with a home page and this many small files. */
export async function manyFiles(stage: Stage, count: number): Promise<string> {
  const folder = await stage.folderOf({ 'index.html': html('Home') });
  for (let at = 0; at < count; at++) {
    const path = join(folder, noteAt(at));
    if (at % IN_A_FOLDER === 0) mkdirSync(join(path, '..'), { recursive: true });
    writeFileSync(path, `Note ${at}`);
  }
  return folder;
}
