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

/** What a browser is. A run on browsers cannot have these any other way. */
const OF_BROWSERS = {
  phones: true,
  medium: 'overlay',
  linkByRange: true,
  arrivals: 'poisson',
  retry: false,
  splitDocuments: false,
  doors: 0,
  stay: 'inf',
  online: 'inf',
  outage: 'inf',
  sizeTail: 'inf',
  essentials: 0,
  badShare: 0,
  ttlSpread: 'fixed',
  updateInterval: 'inf',
  hopMs: 100,
  timeout: 8,
  // One machine's loopback.
  latencyMs: 5,
  linkMs: 250,
  megabits: 100,
  originMs: 10,
  uplinkMegabits: 100,
} as const satisfies Partial<SimSettings>;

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
  if (scenario.settings?.phones) {
    throw new SettingError(
      `Browsers play movement and range, and ${scenario.name} has neither. Choose a paper's scenario.`,
    );
  }
  const asked: Settings = { ...(options.set as Settings) };
  const full = { ...SIM_DEFAULTS, ...scenario.settings } as SimSettings;
  const sizes = Object.entries(asked).filter(([, value]) => Number(value) > 0);
  const small = shrink(full, Object.fromEntries(sizes));
  const settings = { ...scenario.settings, ...small, ...OF_BROWSERS } as Settings;
  const jobs = planJobs({ ...scenario, settings }, options);
  for (const job of jobs) {
    for (const [name, value] of Object.entries(OF_BROWSERS)) {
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
