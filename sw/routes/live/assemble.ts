import type { Catalogues } from '../../../src/browser/store/catalogues.ts';
import type { ListedRoute } from '../listed.ts';
import { LiveCopies } from './copies.ts';
import { LiveRoute } from './index.ts';
import { PublicCopies } from './public-copies.ts';
import { PublicUrls } from './public-urls.ts';
import { Visitor } from './visitor.ts';

type Shared = Omit<
  ConstructorParameters<typeof LiveRoute>[0],
  'visitor' | 'copies' | 'publicUrls'
> & { listed: ListedRoute };

export interface Live {
  route: LiveRoute;
  publicCopies: PublicCopies;
  copies: LiveCopies;
  visitor: Visitor;
}

/** All that only a live site's worker needs. */
export function assembleLive(shared: Shared, catalogues: Catalogues): Live {
  const { root, site, origin, uplink, store } = shared;
  const visitor = new Visitor(root, site, origin, uplink);
  const copies = new LiveCopies(store, visitor, origin);
  const publicUrls = new PublicUrls(catalogues, shared.urls, store, visitor);
  const parts = { ...shared, visitor, copies, publicUrls };
  return { route: new LiveRoute(parts), publicCopies: new PublicCopies(parts), copies, visitor };
}
