import { matches } from '../../../content/path-patterns.ts';
import type { Reference } from '../../publish/references.ts';
import { fault, warning, type Finding } from '../finding.ts';
import type { Seen, Survey } from '../survey.ts';

/** A page does without these, and a copy of one would be of no use. */
const COUNTERS =
  /(^|\.)(google-analytics|googletagmanager|doubleclick|googlesyndication|facebook|hotjar|plausible|cloudflareinsights|matomo|usefathom)\.\w+$/;
/** A host with more than these is listed whole. */
const MAX_NAMED_A_HOST = 3;

function patternsOf(hrefs: string[]): string[] {
  const urls = [...new Set(hrefs)].map((href) => new URL(href));
  const patterns = urls.flatMap(({ href, origin, hostname }) => [
    urls.filter((each) => each.origin === origin).length > MAX_NAMED_A_HOST || href.includes('*')
      ? `${origin}/*`
      : href,
    // Its style sheets name fonts on this other host.
    ...(hostname === 'fonts.googleapis.com' ? ['https://fonts.gstatic.com/*'] : []),
  ]);
  return [...new Set(patterns)];
}

export function isSharedElsewhere(
  { isPublished, catalogue, options }: Survey,
  href: string,
): boolean {
  return isPublished
    ? catalogue?.signed.content.thirdParty?.[href] !== undefined
    : (options.thirdParty ?? []).some((pattern) => matches(new URL(pattern).href, href));
}

export function* thirdParty(site: Survey): Iterable<Finding> {
  const { pages, loadedBy, targetOf, root } = site;
  const isMissing = ({ href }: Reference): boolean =>
    targetOf(href) === undefined &&
    new URL(href).host !== root.host &&
    !COUNTERS.test(new URL(href).hostname) &&
    !isSharedElsewhere(site, href);
  const uses = (
    referencesOf: (page: Seen) => Reference[],
  ): { pages: string[]; items: string[] } => {
    const all = pages
      .map((page) => ({ page, found: referencesOf(page).filter(isMissing) }))
      .filter(({ found }) => found.length > 0);
    return {
      pages: all.map(({ page }) => page.key),
      items: all.flatMap(({ found }) => found.map(({ href }) => href)),
    };
  };
  const cure = 'Have Hopcache sign a copy of each, or serve them from the site.';

  const blocking = uses((page) => loadedBy(page).filter(({ role }) => role === 'blocking'));
  if (blocking.items.length > 0) {
    const problem =
      'These pages wait for scripts or styles from other hosts, and are then shown without them.';
    yield fault('third-party', {
      problem,
      ...blocking,
      cure,
      config: { thirdParty: patternsOf(blocking.items) },
    });
  }
  const others = uses((page) =>
    loadedBy(page).filter(
      ({ role, href }) => role !== 'blocking' && !blocking.items.includes(href),
    ),
  );
  if (others.items.length > 0) {
    const problem = 'These pages lose pictures, fonts or scripts from other hosts.';
    yield warning('third-party', {
      problem,
      ...others,
      cure,
      config: { thirdParty: patternsOf(others.items) },
    });
  }
  const frames = uses(({ references }) => references.filter(({ role }) => role === 'frame'));
  if (frames.items.length > 0) {
    const problem =
      "These pages embed another host's page, such as a map or a video, which stays empty.";
    yield warning('third-party', {
      problem,
      ...frames,
      cure: 'Put a picture or the text beside it.',
    });
  }
}
