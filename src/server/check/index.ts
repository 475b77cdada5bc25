import { checkSettings, integer } from '../../schemes/settings.ts';
import { SERVE_DEFAULTS, type PublishOptions } from '../config/options.ts';
import { withPreset } from '../config/presets.ts';
import type { SiteOptions } from '../config/site-options.ts';
import { checkSiteOptions } from '../config/site-rules.ts';
import { GatewayError } from '../failure.ts';
import { publicKeyIn } from '../keys/key-file.ts';
import { configOf, fault, type Finding } from './finding.ts';
import { overBudget } from './rules/budgets.ts';
import { cachedCatalogue, changedFiles, ownFiles } from './rules/host.ts';
import { blockingPolicy } from './rules/policy.ts';
import { otherKey, privateFiles } from './rules/secrets.ts';
import {
  brokenLinks,
  notListed,
  notShareable,
  oneLanguage,
  publicConfigOf,
} from './rules/sharing.ts';
import { signalling } from './rules/signalling.ts';
import { noFallback, noScript, otherWorker, switchedOff } from './rules/start.ts';
import { thirdParty } from './rules/third-party.ts';
import { openSubject } from './subject.ts';
import { survey, type Survey } from './survey.ts';

export const MAX_PAGES = { range: [1, 100_000], usual: 500, short: 40 } as const;

export interface CheckOptions extends SiteOptions, Pick<PublishOptions, 'keyPath' | 'key'> {
  /** A folder, built or not, or the URL of a site. One with no Hopcache is judged as if it had these settings. */
  site: string;
  maxPages?: number;
  /** Only what needs no more than a few of the site's own pages, as `serve` and `build` end with. */
  isShort?: boolean;
  /** Judges the site as it would be published with these settings, even if it has Hopcache now. */
  isSource?: boolean;
  onProgress?(done: number, found: number): void;
  signal?: AbortSignal;
}

export interface Check {
  /** It has no fault, though it may have warnings. */
  isReady: boolean;
  /** The paths of the pages that were read. */
  pages: string[];
  /** The site has more than was read. */
  isCutShort: boolean;
  /** Faults first. */
  findings: Finding[];
  /** What to put in the config file. */
  config: SiteOptions;
}

function* notThere(site: Survey): Iterable<Finding> {
  if (site.isPublished || site.folder) return;
  yield fault('no-script', {
    problem: 'Nothing works offline, since Hopcache is not on this site.',
    pages: site.pages.map(({ key }) => key),
    cure: 'Deploy the output of "hopcache build", or put "hopcache serve" in front of the site.',
    ...(!site.options.public && { config: publicConfigOf(site) }),
  });
}

export function verdictOf(
  check: Pick<Check, 'pages' | 'isCutShort' | 'findings'>,
  options: SiteOptions,
): Check {
  const findings = check.findings.toSorted(
    (a, b) => Number(b.level === 'fault') - Number(a.level === 'fault'),
  );
  const { pages, isCutShort } = check;
  return {
    isReady: findings[0]?.level !== 'fault',
    pages,
    isCutShort,
    findings,
    config: configOf(findings, options),
  };
}

/** As `check`, with what was found on the way. */
export async function examine(given: CheckOptions): Promise<{ check: Check; site: Survey }> {
  const {
    isShort = false,
    maxPages = isShort ? MAX_PAGES.short : MAX_PAGES.usual,
    onProgress,
  } = given;
  const { signal = new AbortController().signal, keyPath = SERVE_DEFAULTS.keyPath } = given;
  checkSiteOptions(given);
  checkSettings({ maxPages }, { maxPages: integer('maxPages', ...MAX_PAGES.range) }, 'check');
  const localKey = isShort ? undefined : await publicKeyIn(keyPath, given.key);
  const subject = await openSubject(given.site, withPreset(given), signal, given.isSource);
  try {
    const site = await survey(subject, { maxPages, signal, onProgress });
    if (site.pages.length === 0 && ![...site.seen.values()].some(({ record }) => record))
      throw new GatewayError(
        'folder',
        `Cannot check ${given.site}: it has no page that is to be shared.`,
      );
    const findings: Finding[] = [];
    for (const rule of [
      isShort ? [] : notThere(site),
      ...[
        switchedOff,
        ownFiles,
        otherWorker,
        blockingPolicy,
        noScript,
        notShareable,
        changedFiles,
      ].map((each) => each(site)),
      signalling(site, !isShort),
      otherKey(site, localKey),
      privateFiles(site, !isShort),
      ...[
        noFallback,
        thirdParty,
        notListed,
        cachedCatalogue,
        overBudget,
        oneLanguage,
        brokenLinks,
      ].map((each) => each(site)),
    ]) {
      for await (const finding of rule) findings.push(finding);
    }
    signal.throwIfAborted();
    const pages = site.pages.map(({ key }) => key).sort();
    return { check: verdictOf({ pages, isCutShort: site.isCutShort, findings }, given), site };
  } finally {
    subject.close();
  }
}

/**
 * Reads a site, and says what will fail in an outage. It talks only to that site and to its signalling.
 * Rejects with a `GatewayError` if the site cannot be read.
 */
export const check = async (options: CheckOptions): Promise<Check> =>
  (await examine(options)).check;
