import { parseFragment, type DefaultTreeAdapterTypes as Tree } from 'parse5';

/** Finds the URLs that a page or a style sheet names. What a script works out cannot be seen. */

const COMMENT = /<!--[^]*?(?:-->|$)/g;
const TAG = /<(?:a|audio|img|link|script|source|track|video)\s(?:[^<>"']|"[^"]*"|'[^']*')*>/gi;
const STYLE = /<style[\s>][^]*?(?:<\/style|$)/gi;
const CSS_URL =
  /url\(\s*(?:"([^"]*)"|'([^']*)'|([^\s"'()]+))\s*\)|@import\s*(?:"([^"]*)"|'([^']*)')/gi;
const LOADED_LINK = /\b(stylesheet|icon|manifest|(module)?preload)\b/i;

const inCss = (css: string): string[] =>
  [...css.replace(/\/\*[^]*?(?:\*\/|$)/g, '').matchAll(CSS_URL)].map(
    (match) => match.slice(1).find(Boolean) ?? '',
  );

function inTag(tag: string, followsLinks: boolean): string[] {
  // The parser reads quotes and entities as a browser does.
  const element = parseFragment(tag).childNodes[0] as Tree.Element | undefined;
  const value = (name: string): string =>
    element?.attrs.find((each) => each.name === name)?.value ?? '';
  if (element?.tagName === 'a') return followsLinks ? [value('href')] : [];
  if (element?.tagName === 'link') return LOADED_LINK.test(value('rel')) ? [value('href')] : [];
  const candidates = value('srcset')
    .split(/,\s+/)
    .map((each) => each.trim().split(/\s/)[0] ?? '');
  return [value('src'), value('poster'), ...candidates];
}

function written(
  text: string,
  mediaType: string,
  isWanted: RegExp,
  followsLinks: boolean,
): string[] {
  if (mediaType.startsWith('text/css')) return inCss(text);
  if (!mediaType.startsWith('text/html')) return [];
  const markup = text.replace(COMMENT, '');
  const tags = (markup.match(TAG) ?? []).filter((tag) => isWanted.test(tag));
  return [
    ...tags.flatMap((tag) => inTag(tag, followsLinks)),
    ...(markup.match(STYLE) ?? []).flatMap(inCss),
  ];
}

function resolved(references: string[], base: string): URL[] {
  const urls = references
    .filter((reference) => reference !== '' && URL.canParse(reference, base))
    .map((reference) => new URL(reference, base).href.replace(/#.*/, ''))
    .filter((url) => url.startsWith('http'));
  return Array.from(new Set(urls), (url) => new URL(url));
}

/** Stands for a site whose address is not known. */
const SOME_SITE = 'https://site.invalid/';

/** What a document of the site loads from other hosts. */
export function foreignAssets(text: string, mediaType: string, site = SOME_SITE): string[] {
  return resolved(written(text, mediaType, /^<(?!a\s)[^]*\/\//i, false), site)
    .filter(({ host }) => host !== new URL(site).host)
    .map(({ href }) => href);
}

/** All that the document at `url` loads or links to. */
export const linksIn = (text: string, mediaType: string, url: string): URL[] =>
  resolved(written(text, mediaType, /./, true), url);
