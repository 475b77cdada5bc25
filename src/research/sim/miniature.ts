import { DEFAULT_SCHEME } from '../../schemes/default-scheme.ts';
import { SettingError } from '../../schemes/settings.ts';
import { planJobs } from './plan.ts';
import { readScenario } from './scenarios/read.ts';
import { finite, SIM_DEFAULTS, type SimSettings } from './settings.ts';
import type { Job, PlanOptions, Settings } from './types.ts';

const NODES = 20;
const DOCUMENTS = 100;
const SECONDS = 120;
/** More neighbours than this, on average, would often pass the eight that a browser keeps. */
const MEAN_DEGREE = 4.5;
/** The fastest node takes this long to walk the length of the range. */
const CROSSING_SECONDS = 30;

/** Each phone is a browser of its own, and those who leave make room for more. */
const PHONES = 12;
const VENUE_SECONDS = 240;

/** What a browser is. A run on browsers cannot have these any other way. */
const OF_BROWSERS = {
  phones: true,
  medium: 'overlay',
  arrivals: 'poisson',
  retry: false,
  splitDocuments: false,
  sizeTail: 'inf',
  essentials: 0,
  badShare: 0,
  seedPeers: 0,
  announceInterval: 'inf',
  precache: 'none',
  ttlSpread: 'fixed',
  updateInterval: 'inf',
  hopMs: 100,
  timeout: 8,
  // One machine's loopback.
  latencyMs: 5,
  linkMs: 250,
  megabits: 100,
  wifiMegabits: 'inf',
  loss: 0,
  originMs: 10,
  uplinkMegabits: 100,
} as const satisfies Partial<SimSettings>;

/** Browsers play either movement and range, or a venue where all are in range. */
const OF_FIELDS = {
  ...OF_BROWSERS,
  linkByRange: true,
  doors: 0,
  stay: 'inf',
  online: 'inf',
  outage: 'inf',
} as const satisfies Partial<SimSettings>;
const OF_VENUES = { ...OF_BROWSERS, linkByRange: false, gateways: 0, links: 3, maxLinks: 8 };

/** The same day on a faster clock, with a smaller crowd and site. */
function shrinkVenue(full: SimSettings, asked: Partial<SimSettings>): Partial<SimSettings> {
  const { documents = DOCUMENTS, duration = VENUE_SECONDS } = asked;
  const times = ['warmUp', 'doors', 'stay', 'online', 'offline', 'interval'] as const;
  const quicker = (seconds: number): number => (seconds * duration) / full.duration;
  return {
    nodes: PHONES,
    documents,
    duration,
    ...Object.fromEntries(
      times.map((name) => [name, full[name] === 'inf' ? 'inf' : quicker(full[name])]),
    ),
    ttl: Math.min(86_400, Math.ceil(quicker(finite(full.ttl)))),
    cacheSize: Math.max(2, Math.round((full.cacheSize * documents) / full.documents)),
  };
}

/** The field, the walks and the workload of a scenario, at a size that one machine can play. */
function shrink(full: SimSettings, asked: Partial<SimSettings>): Partial<SimSettings> {
  const { nodes = NODES, documents = DOCUMENTS, range = full.range } = asked;
  const gateways = Math.min(full.gateways, Math.ceil((full.gateways * nodes) / full.nodes));
  const areaEach = Math.max(
    (full.width * full.height) / (full.nodes + full.gateways),
    (Math.PI * range ** 2) / MEAN_DEGREE,
  );
  const scale = Math.sqrt((areaEach * (nodes + gateways)) / (full.width * full.height));
  const lengths = ['width', 'height', 'blockLength', 'communityEdge'] as const;
  const speed = range / CROSSING_SECONDS;
  const quicker = (seconds: number): number => (seconds * SECONDS) / full.duration;
  const sitesHeld = (full.nodes * full.cacheSize) / full.documents;
  return {
    nodes,
    gateways,
    documents,
    duration: SECONDS,
    warmUp: SECONDS / 6,
    ...Object.fromEntries(lengths.map((name) => [name, Math.round(full[name] * scale)])),
    speed,
    minSpeed: full.minSpeed === 'same' ? 'same' : (full.minSpeed * speed) / full.speed,
    pause: full.pause === 'inf' ? 'inf' : quicker(full.pause),
    interval: 4,
    ttl: Math.min(86_400, Math.ceil(quicker(finite(full.ttl)))),
    cacheSize: Math.max(2, Math.round((sitesHeld * documents) / nodes)),
    hopLimit: Math.min(full.hopLimit, 8),
  };
}

/**
 * As `planJobs`, for a scaled-down scenario that real browsers can play, and the simulator too.
 * What the caller sets outranks the scaling.
 */
export function planMiniature(source: unknown, options: PlanOptions = {}): Job[] {
  const scenario = readScenario(source);
  const asked: Settings = { ...(options.set as Settings) };
  const full = { ...SIM_DEFAULTS, ...scenario.settings } as SimSettings;
  const sizes = Object.entries(asked).filter(([, value]) => Number(value) > 0);
  const isVenue = full.phones && !full.linkByRange;
  const small = (isVenue ? shrinkVenue : shrink)(full, Object.fromEntries(sizes));
  const fixed = isVenue ? OF_VENUES : OF_FIELDS;
  const settings = { ...scenario.settings, ...small, ...fixed } as Settings;
  // A venue's run takes minutes, and its rivals include some that only the simulator has.
  const schemes = options.schemes ?? (isVenue ? [DEFAULT_SCHEME] : undefined);
  const jobs = planJobs({ ...scenario, settings }, { ...options, schemes });
  for (const job of jobs) {
    for (const [name, value] of Object.entries(fixed)) {
      if (job.settings[name] === value) continue;
      throw new SettingError(
        `On browsers, ${name} is always ${value}. It cannot be ${job.settings[name]}.`,
      );
    }
    if (!Number.isInteger(job.settings.ttl) || !Number.isInteger(job.settings.originDelayMs)) {
      throw new SettingError('On browsers, ttl and originDelayMs must be whole numbers.');
    }
  }
  return jobs;
}
