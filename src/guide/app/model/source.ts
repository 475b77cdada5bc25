/** Where a response came from, and how old it is. */
export interface Source {
  detail: 'origin' | 'local' | 'peer' | 'relay';
  hops: number;
  isStale: boolean;
  /** When the origin last vouched for it, by this device's clock. */
  vouchedAtMs: number;
}

export function readSource(headers: Headers, nowMs: number): Source {
  // A CDN may have an entry of its own in the list.
  const status = /(?:^|,)\s*hopcache;([^,]*)/.exec(headers.get('Cache-Status') ?? '')?.[1] ?? '';
  const told = /detail=(\w+)/.exec(status)?.[1];
  const hops = Number(/hops=(\d+)/.exec(status)?.[1] ?? 0);
  const isStale = told === 'stale';
  const detail = isStale ? (hops ? 'peer' : 'local') : told;
  return {
    detail: detail === 'local' || detail === 'peer' || detail === 'relay' ? detail : 'origin',
    hops,
    isStale,
    vouchedAtMs: nowMs - (Number(headers.get('Age')) || 0) * 1000,
  };
}
