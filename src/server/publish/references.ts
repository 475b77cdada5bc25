import { parseFragment, type DefaultTreeAdapterTypes as Tree } from 'parse5';

/** Finds the URLs that a page, a style sheet or a script names. What a script works out cannot be seen. */

/**
 * `blocking`: the page is not shown until it has come. `aside`: named, but neither loaded nor to be
 * followed. `guess`: text in a script that looks like the name of a file.
 */
export type Role = 'link' | 'blocking' | 'asset' | 'frame' | 'aside' | 'base' | 'guess';

/** Gives what to write in the reference's place, if anything. */
export type Visit = (written: string, role: Role) => string | undefined;

const ATTRIBUTES = String.raw`(?:[^<>"']|"[^"]*"|'[^']*')*`;
const MARKUP = new RegExp(
  String.raw`<!--[^]*?(?:-->|$)|(<(script|style)(?=[\s>])${ATTRIBUTES}>)([^]*?)(?=</\2|$)|<[a-z][\w-]*\s${ATTRIBUTES}>`,
  'gi',
);
const CSS =
  /\/\*[^]*?(?:\*\/|$)|(@import\s*)?url\(\s*(?:"([^"]*)"|'([^']*)'|([^\s"'()]+))\s*\)|(@import\s*)(?:"([^"]*)"|'([^']*)')/gi;
const FILE_IN_SCRIPT =
  /["'`]((?:\.{1,2})?\\?\/(?!\\?\/)[\w@%~./\\[\]-]{1,300}\.(?:m?js|css|json|wasm|woff2|svg|png|jpe?g|webp|avif)(?:\?[\w=&.-]{1,80})?)["'`]/g;
const MAY_NAME = /(href|src|srcset|poster|action|component-url|renderer-url)\s*=|url\(/i;
const LOADED_LINK = /\b(icon|manifest|(module)?preload|stylesheet)\b/i;
/** Lazy loaders keep the address in `data-src`, and Astro's islands in two names of their own. */
const LOADED = /^((data-(lazy-)?)?src|poster|(component|renderer)-url)$/;

function mapCss(css: string, visit: Visit): string {
  return css.replace(CSS, (whole, ...groups: (string | undefined)[]) => {
    const written = [1, 2, 3, 5, 6].map((at) => groups[at]).find(Boolean);
    const imports = groups[0] ?? groups[4] ?? '';
    const next = written && visit(written, imports ? 'blocking' : 'asset');
    return next ? `${imports}url("${next}")` : whole;
  });
}

function guessIn(script: string, visit: Visit): void {
  for (const [, written = ''] of script.matchAll(FILE_IN_SCRIPT))
    visit(written.replaceAll('\\', ''), 'guess');
}

function roleOf({ tagName, attrs }: Tree.Element, name: string): Role | undefined {
  const value = (wanted: string): string | undefined =>
    attrs.find((each) => each.name === wanted)?.value.toLowerCase();
  const rel = value('rel') ?? '';
  if (name === 'action') return tagName === 'form' ? 'aside' : undefined;
  if (name === 'src' && tagName === 'iframe') return 'frame';
  if (name === 'src' && tagName === 'script') {
    const waits = value('async') ?? value('defer') ?? (value('type') === 'module' || undefined);
    return waits === undefined ? 'blocking' : 'asset';
  }
  if (name !== 'href') return LOADED.test(name) ? 'asset' : undefined;
  if (tagName === 'base') return 'base';
  if (['a', 'area'].includes(tagName)) return /\bnofollow\b/.test(rel) ? 'aside' : 'link';
  if (tagName !== 'link') return ['use', 'image'].includes(tagName) ? 'asset' : undefined;
  if (rel === 'stylesheet' && value('media') !== 'print') return 'blocking';
  return LOADED_LINK.test(rel) ? 'asset' : 'aside';
}

function mapValue(element: Tree.Element, name: string, value: string, visit: Visit): string {
  if (name === 'style') return mapCss(value, visit);
  if (name.endsWith('srcset')) {
    // A candidate's URL may hold commas, though not at its ends.
    return value.replace(
      /([^\s,](?:\S*[^\s,])?)(\s[^,]*)?/g,
      (_whole, written: string, size = '') => (visit(written, 'asset') ?? written) + size,
    );
  }
  const role = roleOf(element, name.replace(/^xlink:/, ''));
  return (role && value.trim() !== '' ? visit(value.trim(), role) : undefined) ?? value;
}

function mapTag(tag: string, visit: Visit): string {
  // The parser reads quotes and entities as a browser does.
  const [element] = parseFragment(tag, { sourceCodeLocationInfo: true }).childNodes;
  if (!element || !('attrs' in element)) return tag;
  const edits = element.attrs.flatMap(({ name, value }) => {
    const next = mapValue(element, name, value, visit);
    const place = element.sourceCodeLocation?.attrs?.[name];
    const quoted = next.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
    return place && next !== value ? [{ ...place, text: `${name}="${quoted}"` }] : [];
  });
  return edits.reduceRight(
    (all, { startOffset, endOffset, text }) =>
      all.slice(0, startOffset) + text + all.slice(endOffset),
    tag,
  );
}

/** Calls `visit` for each reference, in order. Only tags that match `isWanted` are parsed. */
export function mapReferences(
  text: string,
  mediaType: string,
  visit: Visit,
  isWanted = /./,
): string {
  if (mediaType.startsWith('text/css')) return mapCss(text, visit);
  if (/^\w+\/javascript/.test(mediaType)) guessIn(text, visit);
  if (!mediaType.startsWith('text/html')) return text;
  const tagOf = (tag: string): string =>
    MAY_NAME.test(tag) && isWanted.test(tag) ? mapTag(tag, visit) : tag;
  return text.replace(MARKUP, (whole, opening?: string, name?: string, inner = '') => {
    if (opening === undefined) return whole.startsWith('<!') ? whole : tagOf(whole);
    const start = tagOf(opening);
    if (name?.toLowerCase() === 'style') return start + mapCss(inner, visit);
    guessIn(inner, visit);
    // What a script writes into the page.
    const guess: Visit = (written, role) =>
      void (['blocking', 'asset'].includes(role) && visit(written, 'guess'));
    for (const [tag] of inner.matchAll(/<(?:script|link|img)\s[^<>]*>/gi)) mapTag(tag, guess);
    return start + inner;
  });
}

export interface Reference {
  /** Whole, and with no fragment. */
  href: string;
  role: Role;
}

/** What the document at `url` names, each once. */
export function referencesIn(
  text: string,
  mediaType: string,
  url: string,
  isWanted?: RegExp,
): Reference[] {
  const found = new Map<string, Reference>();
  let base = url;
  const note: Visit = (written, role) => {
    if (written.startsWith('#') || !URL.canParse(written, base)) return undefined;
    const href = new URL(written, base).href.replace(/#.*/, '');
    if (role === 'base') base = href;
    else if (href.startsWith('http')) found.set(`${role} ${href}`, { href, role });
    return undefined;
  };
  mapReferences(text, mediaType, note, isWanted);
  return [...found.values()];
}

export const isLoaded = ({ role }: Reference): boolean =>
  ['blocking', 'asset', 'guess'].includes(role);

const hrefsOf = (references: Reference[]): string[] => [
  ...new Set(references.map(({ href }) => href)),
];

/** Stands for a site whose address is not known. */
export const SOME_SITE = 'https://site.invalid/';

/** What a document of the site loads from other hosts. */
export function foreignAssets(text: string, mediaType: string, site = SOME_SITE): string[] {
  const loaded = referencesIn(text, mediaType, site, /^<(?!a\s)[^]*\/\//i).filter(isLoaded);
  return hrefsOf(loaded).filter((href) => new URL(href).host !== new URL(site).host);
}

/** All that the document at `url` loads or links to. */
export const linksIn = (text: string, mediaType: string, url: string): URL[] =>
  hrefsOf(referencesIn(text, mediaType, url).filter(({ role }) => role !== 'aside')).map(
    (href) => new URL(href),
  );
