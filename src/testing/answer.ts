import type { PageSource } from '../browser/page/api/types.ts';

/** Hopcache's member of a `Cache-Status` header. Each part is undefined where it is absent. */
export interface CacheStatus {
  detail: PageSource['detail'] | undefined;
  hops: number | undefined;
  /** Seconds of freshness left; below zero for an expired copy. */
  ttl: number | undefined;
}

/** A response, as a test wants to see it. */
export interface Answer extends CacheStatus {
  status: number;
  /** After any redirect. */
  url: string;
  /** Lower-case names. */
  headers: Record<string, string>;
  size: number;
  /** Of the body, in hexadecimal. */
  sha256: string;
  /** The body as UTF-8, unless it is larger than 256 KiB. */
  text: string | undefined;
}

export function parseCacheStatus(header = ''): CacheStatus {
  const ours = header.split(',').find((member) => /^\s*hopcache\s*(;|$)/.test(member)) ?? '';
  const text = (name: string): string | undefined =>
    new RegExp(`;\\s*${name}=([^;\\s]+)`).exec(ours)?.[1];
  const number = (name: string): number | undefined =>
    text(name) === undefined ? undefined : Number(text(name));
  return {
    detail: text('detail') as CacheStatus['detail'],
    hops: number('hops'),
    ttl: number('ttl'),
  };
}

/** Runs in the page. Only the digest of a large body crosses to the test. */
export async function fetchInPage([path, init]: readonly [string, RequestInit]): Promise<
  Omit<Answer, keyof CacheStatus>
> {
  const response = await fetch(path, init);
  const body = await response.arrayBuffer();
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', body));
  return {
    status: response.status,
    url: response.url,
    headers: Object.fromEntries(response.headers),
    size: body.byteLength,
    sha256: Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join(''),
    text: body.byteLength <= 256 * 1024 ? new TextDecoder().decode(body) : undefined,
  };
}
