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
  delay50Ms: metric('ms', 'the median of that time', 'lower'),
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
  routingPerRequest: metric(
    'count',
    'route requests, replies and errors for each request',
    'lower',
  ),
  lostPerMessage: metric(
    'count',
    'receptions lost for each transmission, bar repeats of a flood',
    'lower',
  ),
  originFetches: metric('count', 'fetches from the origin for each request', 'lower'),
  redirects: metric('count', 'redirections for each request'),
  redirectHits: metric('share', 'redirections that brought the document', 'higher'),
  prefetches: metric('count', 'prefetches for each request'),

  successBefore: metric('share', 'phones: success before the uplink fails', 'higher'),
  successAfter: metric('share', 'phones: success after it has failed', 'higher'),
  successLinked: metric('share', 'phones: the same, for those that had a link before', 'higher'),
  failuresAfter: metric('share', 'phones: requests after it that failed', 'lower'),
  unlinkedAfter: metric('share', 'phones: requests after it that began with no link, and failed'),
  announcementsSeen: metric('share', 'phones: visitors who have one 5 s into a look', 'higher'),
  announcementsSeenLinked: metric('share', 'phones: the same, of those linked before', 'higher'),
  expiredHits: metric('share', 'phones: successes with a copy whose TTL had run out', 'lower'),
  expiredAfter: metric('share', 'phones: the same, after the uplink has failed', 'lower'),
  originBytes: metric(
    'count',
    "phones: the origin's bytes for each asked for, until it fails",
    'lower',
  ),
  originBytesCold: metric('count', 'phones: the same, with the warm-up included', 'lower'),
  originCatalogueBytes: metric('count', 'phones: its catalogues, on top of originBytes', 'lower'),
  schemeMessages: metric('count', "phones: the scheme's transmissions for each request", 'lower'),
  upkeepMessages: metric('count', 'phones: all other transmissions for each request'),
  bytesPerHour: metric('bytes', 'phones: sent by one in an hour at the venue, all told', 'lower'),
  upkeepBytesPerHour: metric('bytes', "phones: the part of that which is not the scheme's"),
  storeFill: metric('share', 'phones: the mean use of a store when the uplink fails'),
  siteHeld: metric('share', 'phones: documents that some phone holds at that time', 'higher'),
  essentialsHeld: metric('share', 'phones: essential documents that one holds then', 'higher'),
  memoryPerNode: metric('bytes', "with --memory: a terminal's state at the end", 'lower'),
};

export type MetricName = keyof typeof metrics;

export const METRICS: Record<string, Metric> = metrics;
