import type { LINK_PARTS, RADIO_PARTS } from '../../src/schemes/adaptive/defaults.ts';
import type { Table } from '../../src/research/sim/report/chart.ts';
import { formatEstimate } from '../../src/research/sim/report/numbers.ts';
import { contestNamed, VENUE, type Contest } from './contests.ts';
import { OURS, Results, type Entrant, type Measure } from './results.ts';

/** By part: a contest that calls for it, and the measures that it is there to move. */
export type Trials<Part extends string = string> = Record<Part, [Contest, ...metrics: string[]]>;

/** The venue's own stores never fill, so nothing is evicted there. */
const CRAMPED: Contest = {
  ...VENUE,
  name: 'venue-cramped',
  set: { nodes: 300, documents: 600, cacheSize: 15 },
};

/** Live scores. At the venue itself, two people seldom ask at once for what nobody has. */
const LIVE: Contest = {
  ...VENUE,
  name: 'venue-live',
  set: {
    nodes: 100,
    documents: 10,
    essentials: 0,
    dynamicShare: 1,
    updateInterval: 60,
    interval: 2,
    duration: 900,
    outage: 'inf',
  },
};

export const LINK_TRIALS: Trials<(typeof LINK_PARTS)[number]> = {
  summaries: [VENUE, 'failuresAfter', 'schemeMessages'],
  surveys: [VENUE, 'failuresAfter', 'originBytes'],
  prefetch: [VENUE, 'failuresAfter', 'originBytes', 'bytesPerHour'],
  essentials: [VENUE, 'essentialsHeld'],
  fill: [VENUE, 'failuresAfter', 'bytesPerHour'],
  worth: [CRAMPED, 'failuresAfter'],
  merging: [LIVE, 'originBytes'],
};

export const RADIO_TRIALS: Trials<(typeof RADIO_PARTS)[number]> = {
  hellos: [contestNamed('clir'), 'bytesPerNode'],
  beacons: [contestNamed('clir'), 'delayMs', 'messagesPerRequest'],
  'near-ask': [contestNamed('denko'), 'messagesPerRequest'],
  suppression: [contestNamed('denko'), 'messagesPerRequest'],
  retries: [contestNamed('denko'), 'timeouts'],
  census: [contestNamed('lim-zipf'), 'success'],
  popularity: [contestNamed('lim-zipf'), 'success'],
  prefetch: [contestNamed('sfhh'), 'success', 'bytesPerNode'],
};

export async function ablationTable(
  trials: Trials,
  seeds: number,
  measure: Measure,
): Promise<Table> {
  const rows: string[][] = [];
  for (const [part, [contest, ...metrics]] of Object.entries(trials)) {
    const entrants: Entrant[] = [
      { label: 'with', scheme: OURS, settings: {} },
      { label: 'without', scheme: OURS, settings: { without: part } },
    ];
    const results = await Results.of(contest, entrants, seeds, measure);
    for (const [at, metric] of metrics.entries()) {
      const values = entrants.map(({ label }) => formatEstimate(results.estimate(label, metric)));
      rows.push([...(at === 0 ? [part, contest.name] : ['', '']), `\`${metric}\``, ...values]);
    }
  }
  return { head: ['part', 'scenario', 'measure', 'with it', 'without it'], rows };
}
