import { SiteIndex } from '../core/catalogue/site-index.ts';
import type { Catalogue } from './catalogue.ts';
import { matches } from './path-patterns.ts';

/** What a scheme is shown of a catalogue. Redirects are left out, as no store holds them. */
export function siteIndexOf(catalogue: Catalogue): SiteIndex {
  const { essential = [] } = catalogue.signed.content;
  const documents = [...catalogue.records]
    .filter(({ headers }) => headers.location === undefined)
    .map(({ path, size, version }) => ({
      key: path,
      size,
      version,
      essential: essential.some((pattern) => matches(pattern, path)),
    }));
  return new SiteIndex(catalogue.number, documents);
}
