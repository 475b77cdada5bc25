import { readFile } from 'node:fs/promises';
import { documentPath, documentPathOfUrl, urlPathOf } from '../../content/paths.ts';
import type { DocumentRecord } from '../../content/record.ts';
import { textOf } from './encoding.ts';
import { isLoaded, referencesIn, SOME_SITE } from './references.ts';

/** Every visitor downloads these, whether or not an outage comes. */
const MAX_FILES = 32;
const MAX_BYTES = 2 ** 20;

export interface OfflineSite {
  records: DocumentRecord[];
  /** Where a document's bytes are on disk. */
  placeOf(path: string): string | undefined;
  /** The site's path on its host. */
  base: string | undefined;
}

/** The paths of a site's own offline page and of what it loads, or none if there is no such page. */
export async function offlineFiles(
  given: string,
  { records, placeOf, base = '/' }: OfflineSite,
): Promise<string[]> {
  const byPath = new Map(records.map((record) => [record.path, record]));
  const page = byPath.get(documentPath(given)) ?? byPath.get(`${given}.html`);
  if (!page?.headers['content-type']?.startsWith('text/html')) return [];
  const root = new URL(base, SOME_SITE).href;
  const found = new Set([page]);
  let bytes = page.size;
  for (const {
    path,
    headers: { 'content-type': type = '' },
  } of found) {
    const place = /html|css/.test(type) && placeOf(path);
    const text = place ? textOf(await readFile(place).catch(() => Buffer.alloc(0))) : '';
    for (const { href } of referencesIn(text, type, root + urlPathOf(path).slice(1)).filter(
      isLoaded,
    )) {
      const { pathname, search } = new URL(href);
      const name = href.startsWith(root) && documentPathOfUrl(pathname.slice(base.length - 1));
      const record = name && (byPath.get(name + search) ?? byPath.get(name));
      if (
        !record ||
        found.has(record) ||
        found.size === MAX_FILES ||
        bytes + record.size > MAX_BYTES
      )
        continue;
      bytes += record.size;
      found.add(record);
    }
  }
  return Array.from(found, ({ path }) => path);
}
