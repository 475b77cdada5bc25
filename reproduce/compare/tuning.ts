import type { Measures, Settings } from '../../src/research/sim/index.ts';
import { runOf, type Contest, type NamedRun } from './contests.ts';

/** No figure is reported from it. */
export const TUNING_SEED = 1;

const each = (name: string, ...values: Settings[string][]): Settings[] =>
  values.map((value) => ({ [name]: value }));

const EVICTIONS = each('eviction', 'lru', 'lfu', 'tds-d', 'coop');

/** For each published scheme, rounds of changes to try. A round starts from the best so far. */
const ROUNDS: Record<string, Settings[][]> = {
  none: [],
  local: [each('eviction', 'lfu', 'sxo')],
  'simple-search': [
    each('gamma', 1, 2, 3, 4, 5),
    each('eviction', 'lru', 'lfu', 'lrfu', 'tds-d', 'tds-t', 'tds-n', 'sxo', 'coop'),
    [...each('directHops', 0, 1, 16), ...each('gamma', 2, 3, 4)],
  ],
  clir: [[{ hints: 1024 }, { middleHops: 0 }, { middleHops: 2 }], EVICTIONS],
  'cluster-prefetch': [[{ prefetch: false }, { helloInterval: 30 }, { ttlFactor: 100 }], EVICTIONS],
  'zone-share': [EVICTIONS],
  mobeye: [EVICTIONS],
  coop: [[{ floodHops: 5 }, { floodHops: 16 }, { floodWait: 0.3 }], EVICTIONS],
  dpip: [each('helloInterval', 30), EVICTIONS],
  'cache-data': [each('askers', 1, 3), EVICTIONS],
  'cache-path': [each('savedHops', 2), EVICTIONS],
  'hybrid-cache': [[{ savedHops: 0, pathTtl: 0 }, { smallBytes: 1e9 }], EVICTIONS],
};

export const RIVALS = Object.keys(ROUNDS);

const isBetter = (a: Measures, b: Measures, { goal }: Contest): boolean =>
  ((a[goal] ?? 0) - (b[goal] ?? 0) || (b.bytesPerNode ?? 0) - (a.bytesPerNode ?? 0)) > 0;

/** The changes to the scenario's own settings under which each scheme succeeds most. */
export async function tune(
  contest: Contest,
  measure: (runs: NamedRun[]) => Promise<Measures[]>,
): Promise<Record<string, Settings>> {
  const best: Record<string, Settings> = Object.fromEntries(RIVALS.map((scheme) => [scheme, {}]));
  const run = (scheme: string, settings: Settings): NamedRun => {
    const brief = contest.brief?.schemes?.includes(scheme) === false ? {} : contest.brief?.set;
    return runOf(contest, scheme, { ...brief, ...settings }, TUNING_SEED);
  };
  for (let round = 0; ; round++) {
    const trials = RIVALS.flatMap((scheme) => {
      const changes = ROUNDS[scheme]?.[round];
      if (!changes) return [];
      const present = run(scheme, best[scheme] ?? {}).job.settings;
      const isNew = (change: Settings): boolean =>
        Object.entries(change).some(([name, value]) => present[name] !== value);
      return [{}, ...changes.filter(isNew)].map((change) => ({
        scheme,
        settings: { ...best[scheme], ...change },
      }));
    });
    if (trials.length === 0) return best;
    const measured = await measure(trials.map(({ scheme, settings }) => run(scheme, settings)));
    const leaders = new Map<string, Measures>();
    for (const [index, { scheme, settings }] of trials.entries()) {
      const [measures = {}, leader] = [measured[index], leaders.get(scheme)];
      if (leader && !isBetter(measures, leader, contest)) continue;
      leaders.set(scheme, measures);
      best[scheme] = settings;
    }
  }
}
