import { BACKGROUND_HEADER, type Shown } from '../../bridge/protocol.ts';
import { PUBLIC_TIMING } from '../../../content/site-config.ts';
import type { PageSource } from './types.ts';

const RECHECK_MS = 15_000;

/** On a first visit no worker has seen the page, and only the proxy knows what it sent. */
export function standInMark(): Pick<Shown, 'isPublic'> {
  const [entry] = performance.getEntriesByType(
    'navigation',
  ) as Partial<PerformanceNavigationTiming>[];
  return entry?.serverTiming?.some(({ name }) => name === PUBLIC_TIMING) ? { isPublic: true } : {};
}

/** Where the page on the screen came from. */
export class ShownPage {
  #shown: Shown | null;
  #at = Date.now();
  #checkedAt = -Infinity;
  readonly #url: string;

  constructor(shown: Shown | null, url: string) {
    this.#shown = shown;
    this.#url = url;
  }

  get source(): PageSource | null {
    if (!this.#shown) return null;
    const { detail, hops, ageMs, isPublic } = this.#shown;
    return { detail, hops, ageMs: ageMs + Date.now() - this.#at, ...(isPublic && { isPublic }) };
  }

  /** Resolves to true if an old copy has turned out to be what the origin still has. */
  async recheck(hasUplink: boolean): Promise<boolean> {
    if (!hasUplink) this.#checkedAt = -Infinity;
    const isDue = hasUplink && performance.now() - this.#checkedAt >= RECHECK_MS;
    if (!isDue || this.#shown?.detail !== 'stale') return false;
    this.#checkedAt = performance.now();
    const response = await fetch(this.#url, { headers: { [BACKGROUND_HEADER]: '1' } }).catch(
      () => undefined,
    );
    await response?.blob().catch(() => undefined);
    const header = (name: string): string => response?.headers.get(name) ?? '';
    if (header('etag') !== this.#shown.etag || header('cache-status').includes('detail=stale'))
      return false;
    this.#shown = {
      ...this.#shown,
      detail: 'origin',
      hops: 0,
      ageMs: 1000 * Number(header('age')),
    };
    this.#at = Date.now();
    return true;
  }
}
