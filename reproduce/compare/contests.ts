import { join } from 'node:path';
import { loadTrace } from '../../src/research/batch/inputs.ts';
import type { Run } from '../../src/research/batch/pool.ts';
import {
  planJobs,
  SettingError,
  type PlanOptions,
  type Settings,
} from '../../src/research/sim/index.ts';

/** One scenario, as every scheme meets it. */
export interface Contest {
  name: string;
  scenario: string;
  set: Settings;
  /** What a scheme is tuned for, and ranked by. */
  goal: 'success' | 'successAfter';
  /** A cheaper run for tuning: of the schemes that are slow to simulate here, or else of all. */
  brief?: { schemes?: string[]; set: Settings };
  isWeighed?: boolean;
  /** Within the folder that `HOPCACHE_REAL_DATA` names. */
  trace?: string;
}

const WITH_HELLOS = ['cluster-prefetch', 'coop', 'dpip'];

const lim = (name: string): Contest => ({
  name,
  scenario: name,
  goal: 'success',
  set: { duration: 125_000, warmUp: 100_000 },
  brief: { schemes: WITH_HELLOS, set: { duration: 40_000, warmUp: 25_000 } },
});

export const VENUE: Contest = {
  name: 'venue',
  scenario: 'venue',
  goal: 'successAfter',
  set: {},
  // A fifth of the crowd and of the site. A flood's cost falls with the square of that.
  brief: { set: { nodes: 200, documents: 400, cacheSize: 40 } },
  isWeighed: true,
};

export const RADIO_CONTESTS: Contest[] = [
  { name: 'clir', scenario: 'clir', goal: 'success', set: { duration: 5000, warmUp: 2000 } },
  { name: 'arathi', scenario: 'arathi', goal: 'success', set: { duration: 2000, warmUp: 1000 } },
  {
    name: 'denko',
    scenario: 'denko',
    goal: 'success',
    set: { duration: 800, warmUp: 400 },
    brief: { schemes: ['mobeye'], set: { duration: 300, warmUp: 150 } },
  },
  lim('lim-uniform'),
  lim('lim-zipf'),
  {
    name: 'sfhh',
    scenario: 'lim-zipf',
    goal: 'success',
    trace: 'traces/SFHH_tij.dat.gz',
    // The conference's first day.
    set: { gateways: 10, documents: 1000, duration: 40_000, warmUp: 8000 },
    brief: { schemes: WITH_HELLOS, set: { duration: 16_000, warmUp: 8000 } },
  },
];

export function contestNamed(name: string): Contest {
  const contest = RADIO_CONTESTS.find((each) => each.name === name);
  if (!contest) throw new Error(`There is no contest "${name}".`);
  return contest;
}

/** Only `adaptive` runs here. */
export const LARGE_VENUE: Contest = { ...VENUE, name: 'venue-10000', set: { nodes: 10_000 } };

/** A run, with all that tells it from any other. */
export interface NamedRun extends Run {
  name: [contest: string, scheme: string, settings: Settings, seed: number];
}

const traces = new Map<string, PlanOptions>();

function traceOf({ name, trace }: Contest): PlanOptions {
  if (trace === undefined) return {};
  const folder = process.env.HOPCACHE_REAL_DATA;
  if (!folder)
    throw new SettingError(`${name} needs ${trace}: set HOPCACHE_REAL_DATA to its folder.`);
  const loaded = traces.get(trace) ?? loadTrace(join(folder, trace));
  traces.set(trace, loaded);
  return loaded;
}

export function runOf(contest: Contest, scheme: string, own: Settings, seed: number): NamedRun {
  const set = { ...contest.set, ...own };
  const [job] = planJobs(contest.scenario, { schemes: [scheme], set, ...traceOf(contest) });
  if (!job) throw new Error(`${contest.name} gave no job for ${scheme}.`);
  const sorted = Object.fromEntries(Object.entries(set).sort(([a], [b]) => (a < b ? -1 : 1)));
  return { job, seed, isWeighed: contest.isWeighed, name: [contest.name, scheme, sorted, seed] };
}
