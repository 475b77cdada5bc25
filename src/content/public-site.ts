import { matches } from './path-patterns.ts';
import { documentPathOfUrl, urlPathOf } from './paths.ts';

/** What the publisher of a live site says is public. Its catalogue carries this. */
export interface PublicSite {
  paths: string[];
  /** Query parameters that choose no document. Each may end in `*`. */
  ignoreParams: string[];
  /** The first is the default. */
  languages?: string[];
}

/** A query, with its `?`, less the ignored parameters. The others keep their order and spelling. */
export function cleanQuery({ ignoreParams }: PublicSite, search: string): string {
  const kept = search
    .slice(1)
    .split('&')
    .filter(
      (pair) => pair && !ignoreParams.some((name) => matches(name, pair.replace(/=.*/s, ''))),
    );
  return kept.length > 0 ? `?${kept.join('&')}` : '';
}

/** What a public copy is listed under: its path and query. One in a later language adds `#de`. */
export function publicKeyOf(
  site: PublicSite,
  { pathname, search }: Pick<URL, 'pathname' | 'search'>,
): string | undefined {
  const path = documentPathOfUrl(pathname);
  return path === undefined || /[?#]/.test(path) ? undefined : path + cleanQuery(site, search);
}

export const inLanguage = (key: string, language: string | undefined): string =>
  language === undefined ? key : `${key}#${language}`;

/** Which of the site's later languages a browser would choose, if not the default. */
export function languageFor(
  { languages = [] }: PublicSite,
  wanted: readonly string[],
): string | undefined {
  const baseOf = (tag: string): string => tag.toLowerCase().replace(/-.*/, '');
  for (const tag of wanted) {
    const found =
      languages.find((each) => each.toLowerCase() === tag.toLowerCase()) ??
      languages.find((each) => baseOf(each) === baseOf(tag));
    if (found) return found === languages[0] ? undefined : found;
  }
  return undefined;
}

/** The path and query at which visitors ask for a public copy. */
export const targetOfKey = (key: string): string =>
  key.replace(/#.*/s, '').replace(/^[^?]*/, urlPathOf);
