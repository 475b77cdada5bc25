import { posix } from 'node:path';
import { parseFragment, type DefaultTreeAdapterTypes as Tree } from 'parse5';
import type { Page } from '../venue.ts';
import type { Contents } from './contents.ts';
import type { Note } from './failure.ts';
import { checkDistinctIds, namesOf, type Folder } from './folder.ts';
import { markupOfPage } from './markup.ts';
import { sanitise, type Resolve } from './sanitise.ts';

const MARKDOWN = /\.(md|markdown)$/i;
/** As static site generators have it. Only its title is used. */
const FRONT_MATTER = /^---\n(\w+:.*\n(?:.*\n)*?)---(?:\n|$)/;

const textOf = (node: Tree.Node): string =>
  'value' in node ? node.value : 'childNodes' in node ? node.childNodes.map(textOf).join('') : '';

function decoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/** `pages/*.md`, in the order of their names. Files that they show or link to join `contents`. */
export function readPages(folder: Folder, contents: Contents, note: Note): Page[] {
  const paths = folder.list('pages').filter((path) => MARKDOWN.test(path));
  checkDistinctIds(folder, paths);

  const resolverFor =
    (page: string): Resolve =>
    (address, use) => {
      const name = folder.nameOf(page);
      if (use === 'link' && address.startsWith('#/')) return address;
      const [, file = '', fragment = ''] = /^([^?#]*)[^#]*(.*)$/s.exec(address) ?? [];
      if (file === '') {
        note(`${name}: the link to ${address} is shown as text, since headings have no address.`);
        return undefined;
      }
      const path = posix.join(file.startsWith('/') ? '.' : 'pages', decoded(file));
      if (use === 'link' && paths.includes(path)) {
        return `#/page/${encodeURIComponent(namesOf(path).id)}`;
      }
      // Every phone keeps the pictures, and the files only on request.
      return (
        contents.addHashed(use === 'image' ? 'pictures' : 'files', path, folder.locate(path, name))
          .url + fragment
      );
    };

  const pages = paths.map((path) => {
    const { id, title } = namesOf(path);
    const source = folder.readText(path);
    if (source.trim() === '') note(`${folder.nameOf(path)} is empty.`);
    const [matter = '', fields = ''] = FRONT_MATTER.exec(source) ?? [];
    const given = /^title: *(["']?)(.+?)\1 *$/m.exec(fields)?.[2];
    const markup = markupOfPage(source.slice(matter.length));
    const heading = /<h1[\s>].*?<\/h1>/is.exec(markup)?.[0] ?? '';
    return {
      id,
      title: textOf(parseFragment(sanitise(heading))).trim() || given || title,
      html: sanitise(markup.replace(heading, ''), resolverFor(path)),
    };
  });

  const used = new Set([...contents.values()].map(({ source }) => source));
  for (const path of folder.list('pages')) {
    if (paths.includes(path) || folder.isFolder(path) || used.has(folder.locate(path))) continue;
    note(`${folder.nameOf(path)} is left out: it is not a .md file, and no page links to it.`);
  }
  return pages;
}
