import { isOrdinaryHeader, LIVE_HEADERS } from '../../../peer/origin/live-protocol.ts';
import type { SiteOptions } from '../../config/site-options.ts';
import { cookieNames, IGNORED_COOKIES } from '../../proxy/asking.ts';
import { cacheRulesOf } from '../../proxy/cache-rules.ts';
import { tokensOf, valueOf } from '../../proxy/fields.ts';
import { fault, warning, type Finding } from '../finding.ts';
import type { Seen, Survey } from '../survey.ts';

/** Whether what a visitor reads can be passed on. */

const PRIVATE_FOLDER =
  /^\/(admin|accounts?|user|profile|me|my|dashboard|login|sign-?in|cart|checkout|invite|reset)\b[^/?]*\//;

/** Why a proxy that is not told what is public keeps this answer to itself. */
export function whyUnshareable({ status, fields }: Seen): string | undefined {
  if (fields[LIVE_HEADERS.record]) return undefined;
  const cookies = cookieNames(fields['set-cookie'] ?? [], []);
  if (cookies.length > 0) return `Set-Cookie: ${cookies.join(', ')}`;
  const varied = tokensOf(fields, 'vary').filter(
    (name) =>
      name === '*' || (isOrdinaryHeader(name) && !['accept-encoding', 'origin'].includes(name)),
  );
  if (varied.length > 0) return `Vary: ${varied.join(', ')}`;
  const { isStorable, isPersonal, lifetime, stale } = cacheRulesOf(status, fields);
  const isBarred = !isStorable || isPersonal || (lifetime === 0 && stale.inTrouble === 0);
  return isBarred ? `Cache-Control: ${valueOf(fields, 'cache-control') ?? 'no-cache'}` : undefined;
}

/** The settings that say what is public, as far as a stranger can tell. */
export function publicConfigOf({ seen, pages, keyOf }: Survey): SiteOptions {
  const named = pages.flatMap(({ references }) =>
    references.flatMap(({ href }) => keyOf(href) ?? []),
  );
  const cookies = [...seen.values()].flatMap(({ fields }) =>
    cookieNames(fields['set-cookie'] ?? [], IGNORED_COOKIES),
  );
  const exclude = [...new Set(named.flatMap((key) => PRIVATE_FOLDER.exec(key)?.[0] ?? []))].map(
    (folder) => `${folder}*`,
  );
  const preset = named.some((key) => /\/wp-(content|includes)\//.test(key))
    ? 'wordpress'
    : cookies.some((name) => name.includes('pretalx')) ||
        named.some((key) => /^\/orga\/|\/static\/agenda\//.test(key))
      ? 'pretalx'
      : cookies.includes('csrftoken')
        ? 'django'
        : undefined;
  const sessionCookies = [...new Set(cookies.filter((name) => /sess|sid$|auth|login/i.test(name)))];
  return {
    ...(preset && { preset }),
    public: ['/*'],
    ...(exclude.length > 0 && { exclude }),
    ...(!preset && sessionCookies.length > 0 && { sessionCookies }),
  };
}

const hasPublicPaths = ({ isPublished, catalogue, options }: Survey): boolean =>
  Boolean(isPublished ? catalogue?.publicSite : options.public?.length);

export function* notShareable(site: Survey): Iterable<Finding> {
  const { settings, pages, loadedBy, options, isPublished } = site;
  if (!settings.isLive || hasPublicPaths(site)) return;
  const cure =
    'Say what is public. The proxy then fetches and shares it as a stranger sees it. Exclude every path that holds a secret.';
  const reasonOf = (each: Seen): string[] => {
    const reason = each.status === 200 && each.isMeant ? whyUnshareable(each) : undefined;
    return reason === undefined ||
      (!isPublished && options.ttlByPath && /no-cache|revalidate/.test(reason))
      ? []
      : [reason];
  };
  const filesOf = (page: Seen): Seen[] => [
    page,
    ...loadedBy(page).flatMap(({ seen }) => seen ?? []),
  ];
  const hit = pages.filter((page) => filesOf(page).some((each) => reasonOf(each).length > 0));
  const config = publicConfigOf(site);
  if (hit.length > 0) {
    yield fault('not-shareable', {
      problem:
        'These pages, or files that they load, do not open offline, since their headers say that they may differ between visitors.',
      pages: hit.map(({ key }) => key),
      items: hit.flatMap(filesOf).flatMap(reasonOf),
      cure,
      config,
    });
  }
  const setting = pages.filter((page) => filesOf(page).some(({ setsCookie }) => setsCookie));
  if (hit.length === 0 && setting.length > 0) {
    yield warning('not-shareable', {
      problem:
        'A script may set a cookie, as a consent banner does. A visitor who has one counts as signed in, and gets nothing offline.',
      pages: setting.map(({ key }) => key),
      cure,
      config,
    });
  }
}

export function* oneLanguage({
  settings,
  pages,
  catalogue,
  options,
  isPublished,
}: Survey): Iterable<Finding> {
  const given = isPublished ? catalogue?.publicSite?.languages : options.languages;
  const varied = pages.filter(({ fields }) => tokensOf(fields, 'vary').includes('accept-language'));
  if (!settings.isLive || given || varied.length === 0) return;
  const languages = [...new Set(varied.flatMap(({ page }) => page?.languages ?? []))].slice(0, 8);
  yield warning('languages', {
    problem: "Offline, these pages come only in the site's default language.",
    pages: varied.map(({ key }) => key),
    cure: 'List its languages, the default first, as in "languages": ["en", "de"].',
    ...(languages.length > 1 && { config: { languages } }),
  });
}

export function* notListed(site: Survey): Iterable<Finding> {
  const { settings, pages, loadedBy, catalogue } = site;
  const isListing = catalogue !== undefined && (!settings.isLive || hasPublicPaths(site));
  const isLeftOut = ({ status, isMeant, record }: Seen): boolean =>
    status === 200 && (!isMeant || (isListing && !record));
  const unlisted = settings.fallback === undefined ? pages.filter(isLeftOut) : [];
  if (unlisted.length > 0) {
    yield (settings.isLive ? fault : warning)('not-listed', {
      problem: 'These pages do not open offline, since the catalogue does not list them.',
      pages: unlisted.map(({ key }) => key),
      cure: settings.isLive
        ? 'Let the proxy finish reading the site, and see its warnings. It may need a higher crawlLimit.'
        : 'Unless you have excluded them, build again and deploy the whole output.',
    });
  }
  const lacking = pages
    .map((page) => ({
      page,
      files: loadedBy(page).filter(
        ({ role, seen }) => role !== 'guess' && seen && !seen.page && isLeftOut(seen),
      ),
    }))
    .filter(({ page, files }) => files.length > 0 && !unlisted.includes(page));
  if (lacking.length === 0) return;
  const files = lacking.flatMap((each) => each.files);
  yield (files.some(({ role }) => role === 'blocking') ? fault : warning)('not-listed', {
    problem: 'These pages load files of the site that are not shared.',
    pages: lacking.map(({ page }) => page.key),
    items: files.map(({ seen }) => seen?.key ?? ''),
    cure: 'Make those files public, or stop excluding them.',
  });
}

export function* brokenLinks({ pages, seen, keyOf, settings }: Survey): Iterable<Finding> {
  const brokenIn = ({ references }: Seen): Seen[] =>
    references
      .filter(
        ({ role }) =>
          role !== 'guess' &&
          role !== 'aside' &&
          (role !== 'link' || settings.fallback === undefined),
      )
      .flatMap(({ href }) => seen.get(keyOf(href) ?? '') ?? [])
      .filter(
        ({ status, record }) =>
          !record && (status === 0 || status >= 500 || [404, 410].includes(status)),
      );
  const hit = pages.filter((page) => brokenIn(page).length > 0);
  if (hit.length === 0) return;
  yield warning('broken-link', {
    problem: 'These pages name addresses of the site that fail even now.',
    pages: hit.map(({ key }) => key),
    items: hit.flatMap(brokenIn).map(({ key, status, failure }) => `${key} (${failure ?? status})`),
    cure: 'Mend or remove them.',
  });
}
