import type { Catalogue, CatalogueContent, CatalogueFault, SignedCatalogue } from '../catalogue.ts';
import { sign, verify, type PublicKey, type Signer } from '../keys.ts';
import type { Pointer, Tree } from './tree.ts';

const HEAD_FORMAT = 2;

/** A catalogue of no more records than this is so small that parts would only add round trips. */
export const MAX_UNSPLIT_RECORDS = 256;

interface HeadContent {
  format: typeof HEAD_FORMAT;
  /** Zero if no document has a lifetime. */
  shortestTtlSeconds: number;
  depth: number;
  index: Pointer[];
  /** With no records. */
  catalogue: CatalogueContent;
}

/** The signature covers `JSON.stringify(content)`. `whole` is that of the catalogue in one piece. */
export interface SignedHead {
  signature: string;
  content: HeadContent;
  whole: string;
}

function contentOf(content: CatalogueContent, { depth, index }: Tree): HeadContent {
  const ttl = content.records.reduce(
    (least, { ttlSeconds }) => Math.min(least, ttlSeconds || Infinity),
    Infinity,
  );
  const catalogue = { ...content, records: [], head: undefined };
  return {
    format: HEAD_FORMAT,
    shortestTtlSeconds: ttl < Infinity ? ttl : 0,
    depth,
    index,
    catalogue,
  };
}

/** A whole catalogue carries this, so that whoever gets it from a neighbour can make the head. */
export const signHead = (signer: Signer, content: CatalogueContent, tree: Tree): Promise<string> =>
  sign(signer, 'catalogue', JSON.stringify(contentOf(content, tree)));

export const headOf = ({ signed: { signature, content } }: Catalogue, tree: Tree): SignedHead => ({
  signature: content.head ?? '',
  content: contentOf(content, tree),
  whole: signature,
});

export const wholeOf = (
  { signature, content, whole }: SignedHead,
  records: CatalogueContent['records'],
): SignedCatalogue => ({
  signature: whole,
  content: { ...content.catalogue, records, head: signature },
});

export async function verifyHead(
  site: PublicKey,
  head: SignedHead | null,
): Promise<SignedHead | CatalogueFault> {
  if (typeof head?.signature !== 'string' || typeof head.whole !== 'string' || !head.content)
    return 'malformed';
  if (!(await verify(site, 'catalogue', JSON.stringify(head.content), head.signature)))
    return 'bad-signature';
  return head.content.format === HEAD_FORMAT ? head : 'unknown-format';
}
