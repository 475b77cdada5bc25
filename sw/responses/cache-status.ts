import type { Source } from '../sources/source.ts';

/** RFC 9211. `hops` and `via` are our own parameters. */
export function cacheStatus(source: Omit<Source, 'blocks'>): string {
  const { detail, hops, ageMs, ttlMs, via, isRevalidated } = source;
  const isForwarded = detail === 'origin' || detail === 'relay';
  const forwarding = isRevalidated ? 'fwd=stale; fwd-status=304' : 'fwd=miss';
  const seconds = (ttlMs - ageMs) / 1000;
  // Below zero exactly when the copy has expired.
  const ttl =
    detail === 'stale' ? Math.min(-1, Math.floor(seconds)) : Math.max(0, Math.floor(seconds));
  const parameters = [isForwarded ? forwarding : 'hit', `ttl=${ttl}`, `detail=${detail}`];
  if (hops > 0) parameters.push(`hops=${hops}`);
  // A peer chose this word.
  if (via && /^[a-z][a-z-]*$/.test(via)) parameters.push(`via=${via}`);
  return ['hopcache', ...parameters].join('; ');
}

export const OWN_STATUS = 'hopcache; hit; detail=local';
export const BYPASS_STATUS = 'hopcache; fwd=bypass; detail=origin';
export const FAILED_STATUS = 'hopcache; fwd=miss';

/** A response that was redirected cannot be rebuilt without losing its URL, and goes unmarked. */
export function marked(response: Response, status: string): Response {
  if (response.status === 0 || response.redirected) return response;
  const copy = new Response(response.body, response);
  copy.headers.append('cache-status', status);
  return copy;
}
