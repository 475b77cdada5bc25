export interface Metric {
  about: string;
  /** A share runs from 0 to 1. */
  unit: 'share' | 'hops' | 'ms' | 'bytes' | 'count';
  better?: 'higher' | 'lower';
}

const metric = (unit: Metric['unit'], about: string, better?: Metric['better']): Metric =>
  better ? { about, unit, better } : { about, unit };

const metrics = {
  success: metric('share', 'requests that got their document', 'higher'),
  hops: metric('hops', 'mean distance of the answer, with 0 for a local hit', 'lower'),
  delayMs: metric('ms', 'mean time from a successful request to its answer', 'lower'),
  delay95Ms: metric('ms', 'the 95th percentile of that time', 'lower'),
  localHits: metric('share', "successes from the node's own cache", 'higher'),
  remoteHits: metric('share', "successes from another node's cache", 'higher'),
  hitRatio: metric('share', 'successes from any cache', 'higher'),
  originShare: metric('share', 'successes that a gateway fetched from the origin', 'lower'),
  localOfHits: metric('share', "cache hits that were in the node's own cache"),
  remoteOfHits: metric('share', "cache hits that were in another node's cache"),
  localOfRequests: metric('share', "requests answered by the node's own cache", 'higher'),
  remoteOfRequests: metric('share', "requests answered by another node's cache", 'higher'),
  clusterHits: metric('share', "requests answered inside the node's cluster", 'higher'),
  globalHits: metric('share', 'requests answered from another cluster'),
  timeouts: metric('share', 'requests that failed', 'lower'),
  staleHits: metric('share', 'successes with a version that the origin had replaced', 'lower'),
  requests: metric('count', 'requests measured, retries included'),
  servedPerNode: metric('count', 'documents that each node got', 'higher'),
  bytesPerNode: metric('bytes', 'sent or passed on by each terminal, control included', 'lower'),
  controlShare: metric('share', 'bytes sent that were not documents'),
  messagesPerRequest: metric('count', 'transmissions of any kind for each request', 'lower'),
  lostPerMessage: metric(
    'count',
    'receptions lost for each transmission, bar repeats of a flood',
    'lower',
  ),
  originFetches: metric('count', 'fetches from the origin for each request', 'lower'),
  redirects: metric('count', 'redirections for each request'),
  redirectHits: metric('share', 'redirections that brought the document', 'higher'),
  prefetches: metric('count', 'prefetches for each request'),
};

export type MetricName = keyof typeof metrics;

export const METRICS: Record<string, Metric> = metrics;
