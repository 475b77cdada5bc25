import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { OWN_PATHS } from '../../content/paths.ts';

/** What generators call theirs. */
export const USUAL_WORKERS = ['sw.js', 'service-worker.js', 'serviceworker.js'];
const MAX_FILES = 50;
const IMPORT = /\b(?:importScripts\s*\(([^)]*)\)|(?:import|from)\s*\(?\s*(["'][^"']+["']))/g;

export const IMPORT_LINE = `importScripts('${OWN_PATHS.importedWorker}')`;

/** Less the head that an earlier build gave it. */
const textAt = async (folder: string, name: string): Promise<string> =>
  (await readFile(join(folder, name), 'utf8').catch(() => '')).replace(/self\.HOPCACHE=.*\n/, '');

/** How a site's own worker has Hopcache, in itself or in a script of the site that it loads. */
export async function hopcacheIn(
  folder: string,
  name: string,
): Promise<'imported' | 'bundled' | undefined> {
  const urls = new Set([`http://site/${name}`]);
  for (const url of urls) {
    const text = await textAt(folder, new URL(url).pathname);
    if (text.includes(OWN_PATHS.importedWorker)) return 'imported';
    if (/\.HOPCACHE\b/.test(text)) return 'bundled';
    for (const [, list, one] of text.matchAll(IMPORT)) {
      for (const [, path = ''] of (list ?? one ?? '').matchAll(/["'`]([^"'`:]+)["'`]/g)) {
        if (urls.size < MAX_FILES && URL.canParse(path, url)) urls.add(new URL(path, url).href);
      }
    }
  }
  return undefined;
}

/** The worker at the folder's root that imports Hopcache's, so that it need not be named. */
export async function importingWorkerIn(folder: string): Promise<string | undefined> {
  for (const name of USUAL_WORKERS)
    if ((await hopcacheIn(folder, name)) === 'imported') return name;
  return undefined;
}
