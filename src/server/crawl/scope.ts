import { MAX_KEY_CHARS } from '../../core/terminal/wire.ts';
import { matches } from '../../content/path-patterns.ts';
import { documentPath, isOwnPath } from '../../content/paths.ts';
import { cleanQuery, publicKeyOf, type PublicSite } from '../../content/public-site.ts';
import { publicSiteOf } from '../config/presets.ts';
import type { SiteOptions } from '../config/site-options.ts';
import type { Role } from '../publish/references.ts';
import type { Lead } from './frontier.ts';

/** For a language's mark. */
const SPARE_CHARS = 32;

/** Which of a live site's URLs are public. */
export class Scope {
  readonly site: PublicSite;
  readonly #exclude: string[];

  constructor(options: SiteOptions) {
    this.site = publicSiteOf(options);
    this.#exclude = [...(options.exclude ?? []).map(documentPath), '/.well-known/*'];
  }

  /** Undefined unless that path and query are public. */
  leadTo(target: string, role: Role = 'link'): Lead | undefined {
    if (!target.startsWith('/')) return undefined;
    const url = new URL(`http://host${target}`);
    const key = publicKeyOf(this.site, url);
    if (key === undefined || key.length > MAX_KEY_CHARS - SPARE_CHARS) return undefined;
    const path = key.replace(/\?.*/s, '');
    const isIn = (patterns: string[]): boolean =>
      patterns.some((pattern) => matches(pattern, path) || matches(pattern, key));
    if (isOwnPath(path) || !isIn(this.site.paths) || isIn(this.#exclude)) return undefined;
    return { key, target: url.pathname + cleanQuery(this.site, url.search), role };
  }
}
