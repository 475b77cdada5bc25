import { METRICS } from '../metrics/table.ts';

const SETTINGS_BY_UNIT = {
  s: `duration warmUp doors stay announceInterval pause localPause roamingPause firstPeriod
    secondPeriod online offline interval ttl updateInterval timeout helloInterval ttlMax floodWait
    pullWait pathTtl`,
  ms: 'originMs originDelayMs jitterMs latencyMs linkMs hopMs',
  m: 'width height blockLength communityEdge localLength roamingLength range senseRange',
  'm/s': 'speed minSpeed',
  'Mbit/s': 'uplinkMegabits megabits broadcastMegabits wifiMegabits',
  bytes: 'headerBytes fieldBytes documentBytes smallBytes',
  'bytes an hour': 'prefetchBytes',
  documents: 'cacheSize essentials hints',
  hops: 'hopLimit gamma directHops middleHops floodHops savedHops',
  share: `discardShare noRewriteShare noSleepShare badShare firstLocalShare secondLocalShare loss
    dynamicShare ttlFactor`,
  'share of the run': 'outage',
  'a second': 'lrfuDecay',
  slope: 'zipf',
  index: 'sizeTail prefetchThreshold',
  count: 'nodes gateways seedPeers links maxLinks documents agents askers sxoWindow',
};

const UNITS = new Map(
  Object.entries(SETTINGS_BY_UNIT).flatMap(([unit, names]) =>
    names.split(/\s+/).map((name) => [name, unit]),
  ),
);

/** A setting's name, with its unit if it takes a number. */
export const settingLabel = (name: string): string =>
  UNITS.has(name) ? `${name} (${UNITS.get(name)})` : name;

export function metricLabel(metric: string): string {
  const { about = metric, unit } = METRICS[metric] ?? {};
  return unit === 'count' || !unit ? about : `${about} (${unit})`;
}
