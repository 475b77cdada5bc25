import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf } from '../../server/failure.ts';
import type { Contents } from './contents.ts';
import { GuideError } from './failure.ts';

/** The part of Vite's build manifest that says what a page needs. */
interface Chunk {
  file: string;
  isEntry?: boolean;
  imports?: string[];
  css?: string[];
  assets?: string[];
}

/** URLs of what the first screen needs. */
export interface AppFiles {
  script: string;
  imports: string[];
  styles: string[];
}

const urlOf = (file: string): string => `app/${file}`;

export function addApp(assetsFolder: string, contents: Contents): AppFiles {
  const read = (name: string): Buffer => readFileSync(join(assetsFolder, 'guide', name));
  try {
    const manifest = JSON.parse(read('manifest.json').toString()) as Record<string, Chunk>;
    const chunks = Object.values(manifest);
    for (const { file, css = [], assets = [] } of chunks) {
      for (const name of [file, ...css, ...assets]) contents.add(urlOf(name), read(name));
    }
    const entry = chunks.find(({ isEntry }) => isEntry);
    if (!entry) throw new Error('the manifest lists no entry');
    const first = new Set([entry]);
    for (const { imports = [] } of first) {
      for (const key of imports) if (manifest[key]) first.add(manifest[key]);
    }
    return {
      script: urlOf(entry.file),
      imports: [...first].slice(1).map(({ file }) => urlOf(file)),
      styles: [...first].flatMap(({ css = [] }) => css.map(urlOf)),
    };
  } catch (error) {
    throw new GuideError(
      `Cannot read the guide's app in ${assetsFolder}: ${causeOf(error)}. ` +
        'Run "npm run build" in Hopcache\'s checkout, or install it again.',
    );
  }
}
