import { isOrdinaryHeader } from '../../peer/origin/live-protocol.ts';
import { MAX_KEY_CHARS } from '../../core/terminal/wire.ts';
import type { Signer } from '../../content/keys.ts';
import { documentPathOfUrl } from '../../content/paths.ts';
import { createRecord, measure } from '../../content/record.ts';
import { sealRecord, type SealedRecord } from '../../content/seal.ts';
import { textOf } from '../publish/encoding.ts';
import { causeOf, type Warn } from '../failure.ts';
import type { Publisher } from '../publish/publisher.ts';
import { foreignAssets } from '../publish/references.ts';
import {
  ttlOfPath,
  YEAR_SECONDS,
  type Freshness,
  type SiteOptions,
} from '../config/site-options.ts';
import type { Asking } from './asking.ts';
import { isPage } from './body.ts';
import type { Entry } from './entries.ts';
import { tokensOf, valueOf, type Fields } from './fields.ts';

export const REDIRECTS = [301, 302, 307, 308];

/** What says how to read a body, or limits what it may do. Other headers do not travel with a copy. */
const SIGNED =
  /^(content-(type|language|disposition|security-policy(-report-only)?)|cross-origin-.*|(permissions|referrer)-policy|origin-agent-cluster|x-(content-type|frame)-options|link|last-modified|refresh)$/;

/** Their queries are versions and sizes, where a page's may be a key. */
const ASSET_TYPES = /^(text\/css|\w+\/javascript|font\/|image\/)/;

/** The headers that travel with a copy. */
export function signedHeaders(status: number, fields: Fields): Record<string, string> {
  const names =
    status === 200 ? Object.keys(fields).filter((name) => SIGNED.test(name)) : ['location'];
  return Object.fromEntries(names.sort().map((name) => [name, valueOf(fields, name) ?? '']));
}

export interface SealerOptions {
  origin: URL;
  site: SiteOptions;
  signer: Signer;
  publisher: Publisher;
  warn: Warn;
}

/** Signs the stored responses that any visitor would get. */
export class Sealer {
  readonly #options: SealerOptions;
  #signedAt = 0;

  constructor(options: SealerOptions) {
    this.#options = options;
  }

  /** What can be told before the body has come. */
  freshnessOf(
    asking: Asking,
    entry: Pick<Entry, 'status' | 'fields' | 'rules'>,
  ): Freshness | undefined {
    const { site, publisher } = this.#options;
    const { status, fields, rules } = entry;
    const { kind, target } = asking;
    const isPublic = kind === 'plain' && rules.isStorable && !rules.isPersonal && !site.remove;
    const isListed = target.length <= MAX_KEY_CHARS && publisher.catalogue.maySeal(target);
    if (!isPublic || !isListed || ![200, ...REDIRECTS].includes(status)) return undefined;
    // A record is for a URL alone, so it cannot stand for an answer that differs between browsers.
    const differs = (name: string): boolean =>
      name.startsWith('x-forwarded-') ||
      (isOrdinaryHeader(name) && !['accept-encoding', 'origin'].includes(name));
    if (tokensOf(fields, 'vary').some(differs))
      return this.#explain(
        entry,
        'has a Vary header that tells browsers apart. Name it with --public.',
      );
    const isAsset = ASSET_TYPES.test(valueOf(fields, 'content-type') ?? '');
    if (!publisher.catalogue.mayName(target) && !rules.isExplicit && !isAsset)
      return this.#explain(
        entry,
        'has a query and no max-age. If it is public, name it with --share.',
      );

    const chosen = ttlOfPath(site, documentPathOfUrl(target.replace(/\?.*/s, '')) ?? '');
    const given = rules.isExplicit ? rules.lifetime : (site.ttlSeconds ?? rules.lifetime);
    const ttlSeconds = chosen ?? Math.floor(Math.min(given, YEAR_SECONDS));
    const isStrict = site.mustRevalidate || (chosen === undefined && rules.stale.inTrouble === 0);
    if (!isStrict) return { ttlSeconds };
    if (ttlSeconds > 0) return { ttlSeconds, mustRevalidate: true };
    return this.#explain(
      entry,
      'must be revalidated at every use. Give such pages a time in ttlByPath.',
    );
  }

  /** `earlier` is the record of the same body, if it has only been revalidated. */
  async seal(
    asking: Asking,
    entry: Entry,
    earlier?: SealedRecord,
  ): Promise<SealedRecord | undefined> {
    const { status, fields, body } = entry;
    const freshness = this.freshnessOf(asking, entry);
    const location = valueOf(fields, 'location');
    if (!freshness || body.isOpaque || (status !== 200 && !/^(\/|https?:)/i.test(location ?? '')))
      return undefined;
    if (!earlier) this.#noteForeign(entry);

    const headers = signedHeaders(status, fields);
    const { size, blocks } = earlier ?? (await measure(status === 200 ? [body.bytes] : []));
    const record = await createRecord({
      path: asking.target,
      status,
      headers,
      size,
      blocks,
      ...freshness,
    });
    this.#signedAt = Math.max(Date.now(), this.#signedAt + 1);
    return sealRecord(this.#options.signer, record, this.#signedAt);
  }

  #explain({ fields }: Pick<Entry, 'fields'>, reason: string): undefined {
    if (isPage(fields)) this.#options.warn(`A page is not shared, since it ${reason}`);
    return undefined;
  }

  #noteForeign({ fields, body }: Entry): void {
    const { publisher, origin, warn } = this.#options;
    const type = valueOf(fields, 'content-type') ?? '';
    if (!/^text\/(html|css)/.test(type)) return;
    publisher
      .noteForeign(foreignAssets(textOf(body.bytes), type, origin.href))
      .catch((error: unknown) => {
        warn(`Could not sign what the site loads from other hosts: ${causeOf(error)}.`);
      });
  }
}
