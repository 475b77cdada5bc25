import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import mime from 'mime';
import { urlPathOf } from '../../content/paths.ts';
import { mediaTypeOf } from '../publish/content-type.ts';
import { mapReferences, type Visit } from '../publish/references.ts';
import type { Copy } from './copy.ts';
import type { Snapshot } from './snapshot.ts';

const MAX_REDIRECTS = 10;
const MAX_NAME_BYTES = 180;

const markOf = (key: string): string => createHash('sha256').update(key).digest('hex').slice(0, 8);
const typeOf = ({ headers }: Copy): string =>
  headers['content-type']?.replace(/;.*/, '').trim().toLowerCase() ?? '';

/** One that every file system takes, and that no host hides. */
function safeName(name: string): string {
  const safe = name.replace(/[\p{Cc}<>:"\\|*]|^\.|[. ]$/gu, '-');
  return Buffer.byteLength(safe) > MAX_NAME_BYTES
    ? markOf(name) + posix.extname(safe).slice(0, 10)
    : safe;
}

/** A static host takes a file's type from its name, and knows no query. */
function nameOf(key: string, copy: Copy, isMarked: boolean): string {
  const path = key.replace(/\?.*/s, '').split('/').map(safeName).join('/');
  const type = typeOf(copy);
  const mark = isMarked ? markOf(key) : '';
  const fits =
    mime.getExtension(mediaTypeOf(path)) === mime.getExtension(type) ||
    (/javascript/.test(type) && /\.m?js$/.test(path));
  if (type === 'text/html' && !fits) return posix.join(path, mark, 'index.html');
  const extension = fits
    ? posix.extname(path)
    : `.${/javascript/.test(type) ? 'js' : (mime.getExtension(type) ?? 'bin')}`;
  const stem = fits ? path.slice(0, path.length - extension.length) : path.replace(/\/$/, '/index');
  return posix.normalize(`${stem}${mark && `-${mark}`}${extension}`);
}

/** By key. A name stays plain where it can, since scripts name files too. */
function namesOf(copies: [string, Copy][]): Map<string, string> {
  const names = new Map<string, string>();
  const plain = copies.map(([key, copy]) => nameOf(key, copy, false).toLowerCase());
  const taken = new Set(
    plain.flatMap((name) =>
      [...name.matchAll(/(?<=.)\//g)].map(({ index }) => name.slice(0, index)),
    ),
  );
  for (const [key, copy] of copies) {
    const isPageWithQuery = key.includes('?') && typeOf(copy) === 'text/html';
    const name = nameOf(
      key,
      copy,
      isPageWithQuery || taken.has(nameOf(key, copy, false).toLowerCase()),
    );
    taken.add(name.toLowerCase());
    names.set(key, name);
  }
  return names;
}

/**
 * Writes a snapshot as a folder of files, with relative links. A link to what is not public leads to
 * the live site.
 */
export async function exportSnapshot(
  { shelf, scope, upstream }: Snapshot,
  folder: string,
): Promise<void> {
  const copies = [...shelf.copies]
    .filter(([key, { status }]) => status === 200 && !key.includes('#'))
    .sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1));
  const names = namesOf(copies);
  const liveSite =
    upstream.host === undefined ? upstream.origin.origin : `https://${upstream.host}`;

  function fileAt(target: string): string | undefined {
    for (let hops = 0; hops < MAX_REDIRECTS; hops++) {
      const key = scope.leadTo(target)?.key ?? '';
      const { location } = shelf.copies.get(key)?.headers ?? {};
      if (location === undefined) return names.get(key);
      target = location;
    }
    return undefined;
  }
  const linkTo = (file: string, from: string): string =>
    urlPathOf(`./${posix.relative(posix.dirname(from), file)}`)
      .replace(/(?<=\/)index\.html$/, '')
      .replace(/^\.\/(?=.)/, '');

  function relinked(bytes: Buffer, copy: Copy, name: string): Buffer {
    const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
    let base = copy.target;
    const visit: Visit = (written, role) => {
      const url = written.startsWith('#') ? undefined : upstream.resolve(written, base);
      if (!url) return undefined;
      const target = url.pathname + url.search;
      if (role === 'base') return ((base = target), './');
      const file = fileAt(target);
      return (file === undefined ? liveSite + target : linkTo(file, name)) + url.hash;
    };
    const text = mapReferences(bytes.toString(encoding), typeOf(copy), visit);
    const charset = /charset="?([\w-]+)/i.exec(copy.headers['content-type'] ?? '')?.[1];
    const isDeclared = !charset || typeOf(copy) !== 'text/html' || /<meta[^>]+charset/i.test(text);
    return Buffer.from(
      isDeclared ? text : text.replace(/<head(\s[^>]*)?>/i, `$&<meta charset="${charset}">`),
      encoding,
    );
  }

  async function write(name: string, content: Buffer | string): Promise<void> {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
  }

  await rm(folder, { recursive: true, force: true });
  for (const [key, copy] of copies) {
    const [name, bytes] = [names.get(key) as string, await shelf.read(copy)];
    if (!bytes) throw new Error(`the copy of ${key} is damaged`);
    await write(
      name,
      /^text\/(html|css)$/.test(typeOf(copy)) ? relinked(bytes, copy, name) : bytes,
    );
  }
  // Many sites send their first address on to a language or to this year's event.
  const home = fileAt('/');
  if (home && home !== '/index.html') {
    const link = linkTo(home, '/index.html');
    await write(
      '/index.html',
      `<!doctype html><meta http-equiv="refresh" content="0;url=${link}"><a href="${link}">${link}</a>`,
    );
  }
}
