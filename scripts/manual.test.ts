import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));
const read = (path: string): string => readFileSync(join(root, path), 'utf8');
const exists = (path: string): boolean => existsSync(join(root, path));
const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map((match) => match[1]);

function filesIn(folder: string, extension: string): string[] {
  return readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name));
}

const PAGES = ['README.md', 'CONTRIBUTING.md', ...filesIn('docs', '.md')];
const SOURCE_PATH =
  /`((?:src|sw|signaling|e2e|formats|bench|reproduce|scripts|examples)\/[\w./-]+)`/g;

const proseOf = (page: string): string => read(page).replace(/^ *```[^]*?^ *```/gm, '');

/** As GitHub makes them from headings. */
function anchorsOf(page: string): string[] {
  return captures(proseOf(page), /^#+ (.+)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(page: string): { href: string; target: string; anchor?: string }[] {
  return captures(proseOf(page), /(?:\]\(|<img src=")([^)"\s]+)/g)
    .filter((href) => !/^https?:/.test(href))
    .map((href) => {
      const [path, anchor] = href.split('#');
      return { href, anchor, target: path ? join(dirname(page), path) : page };
    });
}

test.each(PAGES)('the links, anchors and source paths in %s lead somewhere', (page) => {
  const links = linksOf(page)
    .filter(
      ({ target, anchor }) => !exists(target) || (anchor && !anchorsOf(target).includes(anchor)),
    )
    .map(({ href }) => href);
  const paths = captures(proseOf(page), SOURCE_PATH).filter((path) => !exists(path));
  expect([...links, ...paths]).toEqual([]);
});

test('every page can be reached from the README', () => {
  const reached = new Set(['README.md']);
  for (const page of reached) {
    for (const { target } of linksOf(page)) if (PAGES.includes(target)) reached.add(target);
  }
  expect(PAGES.filter((page) => !reached.has(page))).toEqual([]);
});

test('the pages that the source names exist', () => {
  const sources = ['src', 'sw', 'signaling', 'reproduce'].flatMap((folder) =>
    filesIn(folder, '.ts'),
  );
  const named = sources.flatMap((file) => captures(read(file), /\b(docs\/[\w/-]+\.md)/g));
  expect(named.filter((page) => !exists(page))).toEqual([]);
});
