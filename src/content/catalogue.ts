import type { Staff } from './staff/delegation.ts';
import { isHashedAsset } from './hashed-asset.ts';
import { sign, verify, type PublicKey, type Signer } from './keys.ts';
import { matches, matchesUrlPath } from './path-patterns.ts';
import { documentPathOfUrl, isOwnPath } from './paths.ts';
import type { PublicSite } from './public-site.ts';
import { isPublicCopy, RECORD_FORMAT, type DocumentRecord } from './record.ts';

export const CATALOGUE_FORMAT = 1;

/** Room for about 100,000 documents. */
export const MAX_CATALOGUE_BYTES = 32 * 1024 * 1024;

export interface CatalogueContent {
  format: typeof CATALOGUE_FORMAT;
  site: PublicKey;
  /** Rises with every release. No terminal goes back to a lower one. */
  number: number;
  /** Sorted by path. */
  records: DocumentRecord[];
  /** Absent on a site that has never had any. */
  staff?: Staff;
  /** The site's own offline page, and then what that loads. */
  offline?: string[];
  /** Patterns of the paths that every phone should hold. */
  essential?: string[];
  /** By URL on another host: the path of the site's signed copy. */
  thirdParty?: Record<string, string>;
  /** Present on a proxied site, whose documents are sealed one by one, but for these patterns. */
  live?: { exclude: string[]; share?: string[]; public?: PublicSite };
  /** On a large site, the signature of the head over its parts. */
  head?: string | undefined;
}

export type CatalogueExtras = Pick<CatalogueContent, 'thirdParty' | 'live' | 'offline'>;

/** As served and stored. The signature covers `JSON.stringify(content)`. */
export interface SignedCatalogue {
  signature: string;
  content: CatalogueContent;
}

export type CatalogueFault = 'malformed' | 'bad-signature' | 'unknown-format';

export const byPath = (a: DocumentRecord, b: DocumentRecord): number => (a.path < b.path ? -1 : 1);

/** A site's current records. Make one only from a catalogue that has been verified. */
export class Catalogue {
  readonly signed: SignedCatalogue;
  /** Above zero, or `Infinity`. */
  readonly shortestTtlSeconds: number = Infinity;
  readonly #records = new Map<string, DocumentRecord>();

  constructor(signed: SignedCatalogue) {
    const { records } = signed.content;
    this.signed = signed;
    this.add(records);
    for (const { ttlSeconds } of records)
      this.shortestTtlSeconds = Math.min(this.shortestTtlSeconds, ttlSeconds || Infinity);
  }

  protected add(records: readonly DocumentRecord[]): void {
    for (const record of records)
      if (record.format === RECORD_FORMAT || isPublicCopy(record))
        this.#records.set(record.path, record);
  }

  /** Whether `get` can tell that a path is not listed. */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- A whole catalogue knows every path.
  knows(_path: string): boolean {
    return true;
  }

  get number(): number {
    return this.signed.content.number;
  }

  /** Present on a live site whose publisher says what is public. */
  get publicSite(): PublicSite | undefined {
    return this.signed.content.live?.public;
  }

  /** Those in a format that this release can read. */
  get records(): Iterable<DocumentRecord> {
    return this.#records.values();
  }

  /** Those with a hash of their content in their name. */
  get hashedAssets(): DocumentRecord[] {
    return [...this.records].filter(isHashedAsset);
  }

  get(path: string): DocumentRecord | undefined {
    return this.#records.get(path);
  }

  /** The record of the site's copy of a document on another host. */
  findForeign(href: string): DocumentRecord | undefined {
    const path = this.signed.content.thirdParty?.[href.replace(/#.*/, '')];
    return path === undefined ? undefined : this.get(path);
  }

  /** Whether a path, with its query, is one that may have a sealed record. */
  maySeal(key: string): boolean {
    const { live } = this.signed.content;
    const pathname = key.replace(/\?.*/s, '');
    if (!live || !key.startsWith('/') || isOwnPath(pathname)) return false;
    if (live.public && !matchesUrlPath(live.public.paths, pathname)) return false;
    return !matchesUrlPath([...live.exclude, '/.well-known/*'], pathname);
  }

  /** Whether a path with its query is no secret. A query may be one, unless the publisher says not. */
  mayName(key: string): boolean {
    const { share = [] } = this.signed.content.live ?? {};
    return !key.includes('?') || share.some((pattern) => matches(pattern, key));
  }

  /** Whether a stored record that it does not list may still be used. */
  admits({ seal, path }: DocumentRecord): boolean {
    return seal?.site === this.signed.content.site && this.maySeal(path) && !this.get(path);
  }

  /**
   * The record that answers a URL path. As on static hosts, the query plays no part, and `/about`
   * finds `/about.html`.
   */
  find(pathname: string): DocumentRecord | undefined {
    const path = documentPathOfUrl(pathname);
    return path === undefined ? undefined : (this.get(path) ?? this.get(`${path}.html`));
  }
}

export async function signCatalogue(
  signer: Signer,
  number: number,
  records: readonly DocumentRecord[],
  staff?: Staff,
  essential: string[] = [],
  extras: CatalogueExtras = {},
  signHead?: (content: CatalogueContent) => Promise<string>,
): Promise<Catalogue> {
  const content: CatalogueContent = {
    format: CATALOGUE_FORMAT,
    site: signer.publicKey,
    number,
    records: [...records].sort(byPath),
    ...(staff && { staff }),
    ...(essential.length > 0 && { essential }),
    ...extras,
  };
  if (signHead) content.head = await signHead(content);
  const signature = await sign(signer, 'catalogue', JSON.stringify(content));
  return new Catalogue({ signature, content });
}

/** Checks a catalogue from anywhere. Its content is read only once the signature holds. */
export async function verifyCatalogue(
  site: PublicKey,
  { signature, content }: SignedCatalogue,
): Promise<Catalogue | CatalogueFault> {
  let text: string;
  try {
    text = JSON.stringify(content);
  } catch {
    // Nested too deeply.
    return 'malformed';
  }
  if (typeof signature !== 'string' || !content) return 'malformed';
  if (!(await verify(site, 'catalogue', text, signature))) return 'bad-signature';
  if (content.format !== CATALOGUE_FORMAT) return 'unknown-format';
  return new Catalogue({ signature, content });
}

export async function openCatalogue(
  site: PublicKey,
  text: string,
): Promise<Catalogue | CatalogueFault> {
  let signed: SignedCatalogue | null;
  try {
    signed = JSON.parse(text) as SignedCatalogue | null;
  } catch {
    return 'malformed';
  }
  return signed ? verifyCatalogue(site, signed) : 'malformed';
}
