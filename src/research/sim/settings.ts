import { FETCH_DEFAULTS } from '../../core/fetch/defaults.ts';
import {
  choice,
  flag,
  integer,
  number,
  TERMINAL_RULES,
  type Rule,
} from '../../schemes/settings.ts';

const MOBILITIES = ['static', 'waypoint', 'modified-waypoint', 'community', 'manhattan'] as const;
const PLACES = ['grid', 'sides', 'corner', 'roaming'] as const;
const MEDIA = ['radio', 'contended-radio', 'overlay'] as const;
const ROUTINGS = ['hopcache', 'aodv'] as const;
const ARRIVALS = ['poisson', 'think'] as const;
export const MISBEHAVIOURS = ['ack', 'drip', 'boast', 'mislead', 'flood', 'sybil'] as const;
const PRECACHES = ['none', 'listed', 'popular'] as const;
const SPREADS = ['fixed', 'uniform', 'exponential'] as const;

export type Spread = (typeof SPREADS)[number];

/** JSON has no infinity, so it is written `inf`. */
export type Endless = number | 'inf';

export const finite = (value: Endless): number => (value === 'inf' ? Infinity : value);

/** Times are in seconds unless the name ends in `Ms`, and lengths are in metres. */
export const SIM_DEFAULTS = {
  duration: 3600,
  warmUp: 0,
  nodes: 50,
  gateways: 1,
  gatewayPlaces: 'grid' as (typeof PLACES)[number],
  splitDocuments: false,
  gatewayCaches: false,
  originMs: 0,

  phones: false,
  doors: 0,
  stay: 'inf' as Endless,
  outage: 'inf' as Endless,
  uplinkMegabits: 1,
  originDelayMs: FETCH_DEFAULTS.originDelayMs as number,
  signalingFails: false,
  discardShare: 0,
  noRewriteShare: 0,
  noSleepShare: 0,
  seedPeers: 0,
  announceInterval: 'inf' as Endless,
  precache: 'none' as (typeof PRECACHES)[number],
  badShare: 0,
  badKind: 'mixed' as (typeof MISBEHAVIOURS)[number] | 'mixed',

  width: 1000,
  height: 1000,
  torus: false,
  mobility: 'waypoint' as (typeof MOBILITIES)[number],
  speed: 1,
  minSpeed: 'same' as number | 'same',
  pause: 0 as Endless,
  pauseSpread: 'fixed' as Spread,
  blockLength: 100,
  communityEdge: 100,
  localLength: 80,
  roamingLength: 520,
  localPause: 100,
  roamingPause: 50,
  firstPeriod: 5760,
  firstLocalShare: 0.714,
  secondPeriod: 2880,
  secondLocalShare: 0.8,

  medium: 'radio' as (typeof MEDIA)[number],
  range: 250,
  senseRange: 550,
  megabits: 11,
  broadcastMegabits: 1,
  jitterMs: 10,
  rtsCts: true,
  arp: true,
  routing: 'hopcache' as (typeof ROUTINGS)[number],
  latencyMs: 1,
  links: 3,
  maxLinks: 8,
  linkMs: 250,
  linkByRange: false,
  wifiMegabits: 'inf' as Endless,
  loss: 0,
  online: 'inf' as Endless,
  offline: 60,
  headerBytes: 20,
  fieldBytes: 4,

  documents: 1000,
  documentBytes: 1000,
  sizeTail: 'inf' as Endless,
  essentials: 0,
  zipf: 0.8,
  arrivals: 'poisson' as (typeof ARRIVALS)[number],
  interval: 25,
  retry: false,
  ttl: 'inf' as Endless,
  ttlSpread: 'fixed' as Spread,
  updateInterval: 'inf' as Endless,
  dynamicShare: 1,

  cacheSize: 35,
  hopLimit: 5,
  hopMs: 30,
  timeout: 3,
};

export type SimSettings = typeof SIM_DEFAULTS;

const amount = (about: string): Rule => ({
  ...number(about),
  accepts: (value) => Number.isFinite(value) && (value as number) >= 0,
});

const positive = (about: string): Rule => ({
  about,
  expects: 'a number above 0',
  accepts: (value) => Number.isFinite(value) && (value as number) > 0,
});

const or = (word: string, rule: Rule): Rule => ({
  about: rule.about,
  expects: `${rule.expects}, or ${word}`,
  accepts: (value) => value === word || rule.accepts(value),
});

export const SIM_RULES: Record<keyof SimSettings, Rule> = {
  duration: positive('seconds simulated, the warm-up included'),
  warmUp: amount('seconds at the start that are not measured'),
  nodes: integer('terminals that make requests', 1, 100_000),
  gateways: integer('further terminals, which have an uplink and make no requests', 0, 10_000),
  gatewayPlaces: choice('where the gateways stand, or whether they move like the rest', PLACES),
  splitDocuments: flag('whether each document is at one gateway only'),
  gatewayCaches: flag('whether gateways have caches too'),
  originMs: amount('the time that the origin takes to begin an answer'),

  phones: flag('whether each node fetches as a browser does; with no gateways, all have an uplink'),
  doors: amount('phones: the seconds over which the first crowd arrives'),
  stay: or('inf', positive('phones: the mean seconds until one leaves, and a newcomer arrives')),
  outage: or('inf', number('phones: the share of the run after which the uplink fails', 0, 1)),
  uplinkMegabits: positive('phones: Mbit/s of each download from the origin'),
  originDelayMs: amount("phones: the mesh's head start before the origin is asked"),
  signalingFails: flag('phones: whether signalling dies with the uplink'),
  discardShare: number('phones: the share of unlockings that find the page discarded', 0, 1),
  noRewriteShare: number('phones: the share that cannot restore connections after a reload', 0, 1),
  noSleepShare: number('phones: the share that cannot keep a dormant connection', 0, 1),
  seedPeers: integer('phones: seeds on the LAN, which hold the site and are dialled', 0, 8),
  announceInterval: or('inf', positive('phones: seconds between announcements after the outage')),
  precache: choice(
    'phones: in place of sharing, they download the site in this order, into a store with no limit',
    PRECACHES,
  ),
  badShare: number(
    'phones: the share that misbehave, and ask for nothing that is measured',
    0,
    0.9,
  ),
  badKind: choice('phones: how they misbehave', ['mixed', ...MISBEHAVIOURS]),

  width: positive('of the field, in metres'),
  height: positive('of the field, in metres'),
  torus: flag('whether the field wraps round, for movement and for radio'),
  mobility: choice('how nodes move, unless a trace is given', MOBILITIES),
  speed: positive('the top speed, in metres a second'),
  minSpeed: or('same', amount('the lowest speed; each leg draws one between the two')),
  pause: or('inf', amount('seconds of rest before each leg; inf never moves')),
  pauseSpread: choice('a pause is exactly that, uniform up to it, or has it as mean', SPREADS),
  blockLength: positive('manhattan: metres between streets'),
  communityEdge: positive("community: the side of a node's square, in metres"),
  localLength: positive('community: the mean length of a leg inside the square'),
  roamingLength: positive('community: the mean length of a leg over the whole field'),
  localPause: amount('community: the longest pause after a local leg'),
  roamingPause: amount('community: the longest pause after a roaming leg'),
  firstPeriod: positive('community: seconds in the first of two alternating periods'),
  firstLocalShare: number('community: the chance of a local leg in the first period', 0, 1),
  secondPeriod: positive('community: seconds in the second period'),
  secondLocalShare: number('community: the chance of a local leg in the second period', 0, 1),

  medium: choice('what carries packets', MEDIA),
  range: positive('radio and linkByRange: metres within which a packet is received'),
  senseRange: positive('contended radio: metres within which a sender makes others wait'),
  megabits: positive('contended radio and overlay: Mbit/s of a packet to one neighbour'),
  broadcastMegabits: positive('contended radio: Mbit/s of a broadcast, an RTS, a CTS or an ack'),
  jitterMs: amount('contended radio: the longest random wait before a broadcast'),
  rtsCts: flag('contended radio: whether RTS and CTS go before each packet to one neighbour'),
  arp: flag("contended radio: whether a node must first ask for a new neighbour's address"),
  routing: choice("radio: the product's own routing, or AODV as ns-2 runs it", ROUTINGS),
  latencyMs: positive('loss-free radio and overlay: the time to cross one link'),
  links: integer('overlay: a terminal calls others until it has this many links', 1),
  maxLinks: integer('overlay: a terminal answers calls up to this many links', 1),
  linkMs: positive('overlay: the time from a call’s answer to its open link'),
  linkByRange: flag('overlay: whether nodes pair on coming into range, and part on leaving it'),
  wifiMegabits: or(
    'inf',
    positive('overlay: Mbit/s of the channel that each packet crosses twice'),
  ),
  loss: number('overlay: the share of datagrams that are lost, and sent again', 0, 0.5),
  online: or('inf', positive('overlay: the mean seconds that a node stays before it drops out')),
  offline: positive('overlay: the mean seconds until it is back'),
  headerBytes: integer('bytes counted for every packet'),
  fieldBytes: integer('bytes counted for each value in a message, and each id in its route'),

  documents: integer('how many there are', 1, 10_000_000),
  documentBytes: integer('the size of each, or the median size', 1),
  sizeTail: or('inf', number('the tail index of sizes; lower is heavier, inf is equal', 1)),
  essentials: integer('documents that the publisher marks essential'),
  zipf: number('the slope of popularity; 0 is uniform', 0, 10),
  arrivals: choice('whether the interval runs from the last request or from its answer', ARRIVALS),
  interval: positive("the mean seconds between a node's requests"),
  retry: flag('whether a request that failed is made again, when its timeout is over'),
  ttl: or('inf', amount('seconds for which a copy is fresh')),
  ttlSpread: choice(
    "a document's TTL is exactly that, uniform up to it, or has it as mean",
    SPREADS,
  ),
  updateInterval: or('inf', positive('the mean seconds between changes to a dynamic document')),
  dynamicShare: number('the share of documents that change', 0, 1),

  cacheSize: integer('documents of the mean size that a cache holds'),
  hopLimit: TERMINAL_RULES.hopLimit as Rule,
  hopMs: positive('the time that schemes allow for one hop'),
  timeout: positive('seconds after which a request fails'),
};

/** What is wrong with settings that are each valid alone. */
export function conflictIn(settings: SimSettings): string | undefined {
  const { duration, warmUp, speed, minSpeed, medium, mobility, width, height } = settings;
  const { range, senseRange, links, maxLinks, blockLength, communityEdge } = settings;
  const side = Math.min(width, height);
  if (warmUp >= duration) return `warmUp (${warmUp}) must be less than duration (${duration}).`;
  if (minSpeed !== 'same' && minSpeed > speed) {
    return `minSpeed (${minSpeed}) cannot be above speed (${speed}).`;
  }
  if (mobility === 'modified-waypoint' && minSpeed === 0) {
    return 'modified-waypoint needs a minSpeed above 0.';
  }
  if (mobility === 'manhattan' && blockLength > side) {
    return `blockLength (${blockLength}) cannot be above the field's shorter side (${side}).`;
  }
  if (mobility === 'community' && communityEdge > side) {
    return `communityEdge (${communityEdge}) cannot be above the field's shorter side (${side}).`;
  }
  if (medium === 'contended-radio' && senseRange < range) {
    return `senseRange (${senseRange}) cannot be below range (${range}).`;
  }
  if (medium !== 'overlay' && settings.online !== 'inf') {
    return `online applies to the overlay medium only, and the medium is ${medium}.`;
  }
  if (settings.linkByRange && settings.seedPeers > 0) {
    return 'With linkByRange nobody can dial a seed: seedPeers must be 0.';
  }
  if (settings.linkByRange && medium !== 'overlay') {
    return `linkByRange applies to the overlay medium only, and the medium is ${medium}.`;
  }
  if (
    settings.linkByRange &&
    (settings.online !== 'inf' || settings.stay !== 'inf' || settings.doors > 0)
  ) {
    return 'With linkByRange nobody comes or goes: online and stay must be inf, and doors 0.';
  }
  if (settings.routing === 'aodv' && medium === 'overlay') {
    return 'routing=aodv needs a radio, and the medium is overlay.';
  }
  if (settings.routing === 'aodv' && settings.gateways > 1 && !settings.splitDocuments) {
    return 'AODV cannot look for the nearest gateway: it needs splitDocuments, or only one gateway.';
  }
  if (links > maxLinks) return `links (${links}) cannot be above maxLinks (${maxLinks}).`;
  if (settings.splitDocuments && settings.gateways === 0) {
    return 'splitDocuments needs at least one gateway.';
  }
  return conflictOverPhones(settings);
}

const FOR_PHONES = [
  'doors',
  'stay',
  'outage',
  'uplinkMegabits',
  'originDelayMs',
  'signalingFails',
  'discardShare',
  'noRewriteShare',
  'noSleepShare',
  'seedPeers',
  'announceInterval',
  'precache',
  'badShare',
  'badKind',
] as const;
const PHONES_NEED = {
  medium: 'overlay',
  splitDocuments: false,
  arrivals: 'poisson',
  retry: false,
} as const;

function conflictOverPhones(settings: SimSettings): string | undefined {
  if (!settings.phones) {
    const idle = FOR_PHONES.find((name) => settings[name] !== SIM_DEFAULTS[name]);
    return idle && `${idle} applies only with phones=true, as in the venue scenario.`;
  }
  const needs = Object.entries(PHONES_NEED) as [keyof SimSettings, unknown][];
  const unmet = needs.find(([name, value]) => settings[name] !== value);
  return unmet && `With phones, ${unmet[0]} must be ${unmet[1]}, and it is ${settings[unmet[0]]}.`;
}
