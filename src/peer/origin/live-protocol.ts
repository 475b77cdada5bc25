import { fromBase64Url } from '../../content/bytes.ts';
import type { PublicKey } from '../../content/keys.ts';
import { openSealed, type SealedRecord } from '../../content/seal.ts';
import { DIRECT_HEADER, type Origin } from './origin.ts';

/** What terminals and the proxy of a live site say to each other, beside plain HTTP. */

export const LIVE_HEADERS = {
  /** On a request: the proxy answers with a `ProxyStatus` on this URL, and not with the document. */
  ask: 'hopcache-ask',
  /** On a shared response: its record in base64url, or `ask` if that is too long or yet to be made. */
  record: 'hopcache-record',
  /** On every response: `personal` if the visitor has or gets credentials, else `anonymous`. */
  visitor: 'hopcache-visitor',
} as const;

/** In timeouts: the wait for a visitor's own page, where the public one is a poor substitute. */
export const PERSONAL_PATIENCE = 4;

export const PROXY_STATUS_TYPE = 'application/vnd.hopcache.word+json';

export interface ProxyStatus {
  /** The request came with credentials. */
  isPersonal: boolean;
  /** The site answers this path with a `Clear-Site-Data` that covers stored copies. */
  clearsSiteData?: true;
  /** Absent if the proxy has no public copy. */
  record?: SealedRecord | undefined;
  ageMs: number;
}

/** `stored` never reaches the site's own server. `current` does, unless the proxy's copy is fresh. */
export type Question = 'stored' | 'current';

/** Rejects if the proxy does not answer. */
export async function askProxy(
  origin: Pick<Origin, 'open'>,
  site: PublicKey,
  url: URL,
  question: Question,
  credentials: RequestCredentials = 'omit',
): Promise<ProxyStatus> {
  const { response } = await origin.open(url, {
    headers: { [LIVE_HEADERS.ask]: question, [DIRECT_HEADER]: '1' },
    credentials,
    cache: 'no-store',
    redirect: 'error',
    referrerPolicy: 'no-referrer',
  });
  if (response.headers.get('content-type') !== PROXY_STATUS_TYPE) {
    void response.body?.cancel().catch(() => undefined);
    throw new Error('Something other than the proxy answered.');
  }
  const status = (await response.json()) as ProxyStatus;
  const record = status.record && (await openSealed(site, status.record));
  return { ...status, record: record?.path === url.pathname + url.search ? record : undefined };
}

export async function openRecordHeader(
  site: PublicKey,
  header: string,
): Promise<SealedRecord | undefined> {
  try {
    return await openSealed(site, JSON.parse(new TextDecoder().decode(fromBase64Url(header))));
  } catch {
    return undefined;
  }
}

/** What a browser sends by itself. Any other header may choose the answer, or be a credential. */
export const isOrdinaryHeader = (name: string): boolean =>
  /^(accept(-encoding|-language)?|cache-control|dnt|if-[a-z-]+|origin|pragma|priority|purpose|range|save-data|sec-[a-z-]+|upgrade-insecure-requests|user-agent)$/.test(
    name,
  );

/** A status that says nothing of the document: the server, or something before it, is in trouble. */
export const isTrouble = (status: number): boolean => status >= 500 || [408, 429].includes(status);

/** Whether a `Clear-Site-Data` header covers stored copies. */
export const clearsCopies = (header: string | null | undefined): boolean =>
  /"(cache|storage|\*)"/.test(header ?? '');
