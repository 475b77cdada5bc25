import { readFile } from 'node:fs/promises';
import { documentPath, documentPathOfUrl } from '../../content/paths.ts';
import type { Read, Reply } from '../crawl/reader.ts';
import { checkFolder, walk, type FoundFile } from '../files/walk.ts';
import { splitTarget } from '../http/respond.ts';
import { MAX_BODY_BYTES } from '../proxy/body.ts';
import { mediaTypeOf } from '../publish/content-type.ts';
import { INDEX_NAME } from '../publish/hash-file.ts';

export interface FolderHost {
  /** By document path. */
  files: Map<string, FoundFile>;
  /** The site's path on its host, as its home page has it. */
  base: string;
  read: Read;
}

/** A folder, as a plain static host would serve it. Rejects if it cannot be read. */
export async function hostOf(folder: string, maxBytes = MAX_BODY_BYTES): Promise<FolderHost> {
  await checkFolder(folder);
  const files = new Map<string, FoundFile>();
  for (const file of await walk(
    folder,
    (found) => found,
    () => undefined,
  )) {
    const path = documentPath(file.name);
    const index = documentPath(file.name.replace(INDEX_NAME, ''));
    files.set(path.endsWith('.htm') && !files.has(index) ? index : path, file);
  }
  const home = await readFile(files.get('/')?.location ?? '', 'latin1').catch(() => '');
  const base = /["'](\/(?:[^"'/][^"']*\/)?)hopcache\/page\.js/.exec(home)?.[1] ?? '/';

  const read: Read = async (target): Promise<Reply> => {
    const { pathname, query } = splitTarget(target);
    const path = pathname.startsWith(base)
      ? (documentPathOfUrl(pathname.slice(base.length - 1)) ?? '')
      : '';
    const file = files.get(path) ?? files.get(`${path}.html`);
    if (!file && path && files.has(`${path}/`))
      return { status: 301, fields: { location: [`${pathname}/${query}`] }, body: undefined };
    if (!file) return { status: 404, fields: {}, body: undefined };
    const body = file.stats.size > maxBytes ? undefined : await readFile(file.location);
    return { status: 200, fields: { 'content-type': [mediaTypeOf(file.name)] }, body };
  };
  return { files, base, read };
}
