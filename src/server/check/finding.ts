import type { SiteOptions } from '../config/site-options.ts';

export type FindingKind =
  | 'insecure'
  | 'switched-off'
  | 'no-script'
  | 'other-worker'
  | 'policy'
  | 'not-shareable'
  | 'languages'
  | 'not-listed'
  | 'third-party'
  | 'no-fallback'
  | 'host'
  | 'cached-catalogue'
  | 'signalling'
  | 'key'
  | 'private-file'
  | 'budget'
  | 'no-old-copies'
  | 'broken-link'
  | 'drill';

/** One thing that will go wrong in an outage. */
export interface Finding {
  kind: FindingKind;
  /** A site with a `fault` is not ready. */
  level: 'fault' | 'warning';
  /** What fails, and why. */
  problem: string;
  /** The paths of the pages that it hits. None means the whole site. */
  pages: string[];
  /** The files, URLs or names at fault. */
  items: string[];
  cure: string;
  /** The settings that mend it, if any do. */
  config?: SiteOptions;
}

type Parts = Pick<Finding, 'problem' | 'cure' | 'config'> & {
  pages?: Iterable<string>;
  items?: Iterable<string>;
};

const make =
  (level: Finding['level']) =>
  (kind: FindingKind, { pages = [], items = [], ...rest }: Parts): Finding => ({
    kind,
    level,
    ...rest,
    pages: [...new Set(pages)].sort(),
    items: [...new Set(items)],
  });

export const fault = make('fault');
export const warning = make('warning');

/** One config for all of them. A list keeps what `given` has in it, since it takes that one's place. */
export function configOf(findings: Finding[], given: SiteOptions): SiteOptions {
  const all: Record<string, unknown> = {};
  for (const [name, value] of findings.flatMap(({ config = {} }) => Object.entries(config))) {
    const before = all[name] ?? given[name as keyof SiteOptions];
    if (Array.isArray(value))
      all[name] = [...new Set([...((before as unknown[]) ?? []), ...value])];
    else all[name] = typeof value === 'object' ? { ...(before as object), ...value } : value;
  }
  return all;
}
