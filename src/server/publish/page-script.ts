import { html, parse, type DefaultTreeAdapterTypes as Tree } from 'parse5';
import { OWN_PATHS } from '../../content/paths.ts';
import { byteOffset, layoutOf, readUnits, writeUnits } from './encoding.ts';

const AT_ROOT = `/${OWN_PATHS.page}`;

const tagFor = (script: string): string => `<script type="module" src="${script}"></script>`;

export const PAGE_SCRIPT = tagFor(AT_ROOT);

/** A `<base>` would take `src` with it, perhaps to a stranger's script. */
function rebasedTagFor(script: string): string {
  const url = script.startsWith('/')
    ? `location.origin+"${script}"`
    : `new URL("${script}",location)`;
  return `<script type="module">import(${url})</script>`;
}

/** How the page in the file `name` names the script. With no `base`, that holds under any path. */
export function scriptPathFor(name: string, base: string | undefined): string {
  return (base ?? '../'.repeat(name.split('/').length - 2)) + OWN_PATHS.page;
}

/** HTML, §13.2.3.2: a charset declaration must end within this many bytes. */
const PRESCAN_BYTES = 1024;

/** Nearly every page opens its head within one of these, which spares parsing the rest. */
const OPENING_UNITS = [PRESCAN_BYTES, 16 * 1024];

/** Bytes to add to a file, and where. */
export interface Insertion {
  offset: number;
  bytes: Buffer;
}

interface Outline {
  /** The doctype and comments that come before the root element. */
  prologue: Tree.ChildNode[];
  /** HTML elements in document order, the implied `html`, `head` and `body` among them. */
  elements: Tree.Element[];
}

function outline(text: string): Outline {
  const { childNodes } = parse(text, { sourceCodeLocationInfo: true });
  const elements: Tree.Element[] = [];
  const pending = childNodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!('tagName' in node) || node.namespaceURI !== html.NS.HTML) continue;
    elements.push(node);
    for (const child of node.childNodes.toReversed()) pending.push(child);
  }
  const root = childNodes.findIndex((node) => node.nodeName === 'html');
  return { prologue: childNodes.slice(0, root), elements };
}

const attribute = (element: Tree.Element, name: string): string =>
  element.attrs.find((each) => each.name === name)?.value.trim() ?? '';

/** Where the first such start tag ends, if the source spells one out. */
const afterStartTag = ({ elements }: Outline, name: string): number | undefined =>
  elements.find((element) => element.tagName === name)?.sourceCodeLocation?.startTag?.endOffset;

const endOf = (node: Tree.ChildNode | undefined): number =>
  node?.sourceCodeLocation?.endOffset ?? 0;

const isPageScript = (element: Tree.Element): boolean =>
  element.tagName === 'script' &&
  (`/${attribute(element, 'src').replace(/[?#].*/, '')}`.endsWith(AT_ROOT) ||
    /^import\(.*hopcache\/page\.js"(,location\))?\)$/.test(
      (element.childNodes[0] as Tree.TextNode | undefined)?.value ?? '',
    ));

const isImportMap = (element: Tree.Element): boolean =>
  element.tagName === 'script' && attribute(element, 'type').toLowerCase() === 'importmap';

const isCharsetMeta = (element: Tree.Element): boolean =>
  element.tagName === 'meta' &&
  (attribute(element, 'charset') !== '' || /charset\s*=/i.test(attribute(element, 'content')));

const movesScript = (element: Tree.Element, script: string): boolean =>
  element.tagName === 'base' &&
  (script.startsWith('/') ? /^([a-z][a-z\d+.-]*:|[/\\]{2})/i : /./).test(
    attribute(element, 'href'),
  );

const isWholePage = (page: Outline): boolean =>
  page.prologue.some((node) => node.nodeName === '#documentType') ||
  page.elements.some(isCharsetMeta) ||
  ['html', 'head', 'body', 'frameset', 'title'].some((name) => afterStartTag(page, name));

function outlineEnough(text: string): Outline {
  const mayMatterLater = /importmap|hopcache\/page\.js/i.test(text);
  for (const units of OPENING_UNITS) {
    if (mayMatterLater || text.length <= units) break;
    const opening = outline(text.slice(0, units));
    if (afterStartTag(opening, 'head')) return opening;
  }
  return outline(text);
}

/**
 * Where the page script goes in an HTML file: nowhere if it is there already, or if the file is a
 * fragment that some page fetches. It goes as early as is safe, so that it runs before the site's
 * own modules and no `<base>` redirects it.
 */
export function placePageScript(
  source: Buffer,
  isIndex: boolean,
  script = AT_ROOT,
): Insertion | undefined {
  const layout = layoutOf(source);
  const page = outlineEnough(readUnits(source, layout));
  if (page.elements.some(isPageScript) || !(isIndex || isWholePage(page))) return undefined;

  const top =
    afterStartTag(page, 'head') ?? afterStartTag(page, 'html') ?? endOf(page.prologue.at(-1));
  const charsetEnd = endOf(page.elements.find(isCharsetMeta));
  const crowdsCharset = byteOffset(charsetEnd, layout) + tagFor(script).length > PRESCAN_BYTES;
  // Firefox ignores an import map that follows a module script.
  const importMapEnd = endOf(page.elements.findLast(isImportMap));
  const place = Math.max(top, crowdsCharset ? charsetEnd : 0, importMapEnd);
  const isRebased = page.elements.some((each) => movesScript(each, script) && endOf(each) <= place);
  const bytes = writeUnits((isRebased ? rebasedTagFor : tagFor)(script), layout);
  return { offset: Math.min(byteOffset(place, layout), source.length), bytes };
}
