import { sign, verify, type PublicKey, type Signer } from './keys.ts';
import { documentPathOfUrl } from './paths.ts';
import { RECORD_FORMAT, type DocumentRecord } from './record.ts';

export const CATALOGUE_FORMAT = 1;

export interface CatalogueContent {
  format: typeof CATALOGUE_FORMAT;
  site: PublicKey;
  /** Rises with every release. No terminal goes back to a lower one. */
  number: number;
  /** Sorted by path. */
  records: DocumentRecord[];
}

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
  readonly #records = new Map<string, DocumentRecord>();

  constructor(signed: SignedCatalogue) {
    this.signed = signed;
    for (const record of signed.content.records) {
      if (record.format === RECORD_FORMAT) this.#records.set(record.path, record);
    }
  }

  get number(): number {
    return this.signed.content.number;
  }

  get(path: string): DocumentRecord | undefined {
    return this.#records.get(path);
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
): Promise<Catalogue> {
  const content: CatalogueContent = {
    format: CATALOGUE_FORMAT,
    site: signer.publicKey,
    number,
    records: [...records].sort(byPath),
  };
  const signature = await sign(signer, 'catalogue', JSON.stringify(content));
  return new Catalogue({ signature, content });
}

/** Checks a catalogue from anywhere. Its content is read only once the signature holds. */
export async function openCatalogue(
  site: PublicKey,
  text: string,
): Promise<Catalogue | CatalogueFault> {
  let signed: SignedCatalogue;
  let content: string;
  try {
    const { signature, content: parsed } = JSON.parse(text) as SignedCatalogue;
    signed = { signature, content: parsed };
    content = JSON.stringify(parsed);
  } catch {
    return 'malformed';
  }
  if (typeof signed.signature !== 'string' || !signed.content) return 'malformed';
  if (!(await verify(site, 'catalogue', content, signed.signature))) return 'bad-signature';
  return signed.content.format === CATALOGUE_FORMAT ? new Catalogue(signed) : 'unknown-format';
}
