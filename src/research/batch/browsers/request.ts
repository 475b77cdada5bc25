import type { Found } from '../../../core/terminal/boundary.ts';
import { parseCacheStatus } from '../../../testing/answer.ts';
import type { Visitor } from '../../../testing/visitor.ts';

const SOURCES = { local: 'local', peer: 'peer', relay: 'gateway', origin: 'origin' } as const;

/** Runs in the page, so that the time is the page's own. */
async function timeFetch(key: string): Promise<{ header: string; isOk: boolean; tookMs: number }> {
  const startedAt = performance.now();
  const response = await fetch(key);
  await response.arrayBuffer();
  const header = response.headers.get('cache-status') ?? '';
  return { header, isOk: response.ok, tookMs: performance.now() - startedAt };
}

/** One fetch. `lagMs` is the time that it took to get into the browser and out again. */
export async function ask(
  { page }: Visitor,
  key: string,
): Promise<{ found: Found | undefined; tookMs: number; lagMs: number }> {
  const askedAt = performance.now();
  const { header, isOk, tookMs } = await page.evaluate(timeFetch, key);
  const { detail, hops = 0 } = parseCacheStatus(header);
  const source = detail === 'stale' ? (hops > 0 ? 'peer' : 'local') : detail && SOURCES[detail];
  const found = isOk && source ? ({ source, hops } as Found) : undefined;
  return { found, tookMs, lagMs: performance.now() - askedAt - tookMs };
}
