import { SCENARIOS } from '../../src/research/sim/index.ts';
import type { Table } from '../../src/research/sim/report/chart.ts';
import { formatEstimate } from '../../src/research/sim/report/numbers.ts';
import { RADIO_VARIANT_NOTE } from '../../src/research/sim/report/variant.ts';
import { ablationTable, LINK_TRIALS, RADIO_TRIALS, type Trials } from './ablation.ts';
import { LARGE_VENUE, RADIO_CONTESTS, VENUE, type Contest } from './contests.ts';
import {
  formatBound,
  formatRatio,
  meansTable,
  compareAll,
  targetsTable,
  type Comparison,
} from './comparison.ts';
import { outageTables } from './outage.ts';
import { OURS, ratioOf, Results, type Entrant, type Measure } from './results.ts';
import { isWithin } from './targets.ts';

/** One block of `docs/figures.md`, and the runs behind it. */
export interface Study {
  seeds: number;
  /** What a reader must know before the tables. */
  note?: string;
  /** Where published schemes take part, and so can be tuned. */
  contests: Contest[];
  tables(seeds: number, measure: Measure): Promise<Table[]>;
}

const GROWTH = { atMost: 1.5 };

async function radioTables(contests: Contest[], seeds: number, measure: Measure): Promise<Table[]> {
  const comparisons: Comparison[] = [];
  for (const contest of contests) comparisons.push(await compareAll(contest, seeds, measure));
  const columns = comparisons.map((comparison) => ({
    title: `success, ${comparison.contest.name}`,
    comparison,
    metric: 'success',
  }));
  return [targetsTable(comparisons), meansTable(columns)];
}

async function venueTables(seeds: number, measure: Measure): Promise<Table[]> {
  const comparison = await compareAll(VENUE, seeds, measure);
  const columns = Object.entries({
    successAfter: 'success with no uplink',
    originBytes: "the origin's share of bytes",
    originBytesCold: 'the same, from an empty crowd',
    delayMs: 'delay, ms',
    schemeMessages: 'messages a request',
    bytesPerHour: 'bytes a phone and hour',
  }).map(([metric, title]) => ({ title, comparison, metric }));
  return [targetsTable([comparison]), meansTable(columns)];
}

async function scaleTables(seeds: number, measure: Measure): Promise<Table[]> {
  const ours = [{ label: OURS, scheme: OURS, settings: {} }];
  const small = await Results.of(VENUE, ours, seeds, measure);
  const large = await Results.of(LARGE_VENUE, ours, seeds, measure);
  const row = (what: string, metric: string, isBounded = true): string[] => {
    const ratio = ratioOf(large.samples(OURS, metric), small.samples(OURS, metric));
    return [
      what,
      ...[small, large].map((results) => formatEstimate(results.estimate(OURS, metric))),
      formatRatio(ratio),
      isBounded ? formatBound(GROWTH, '×', isWithin(ratio.mean, GROWTH)) : '',
    ];
  };
  const rows = [
    row('bytes a phone and hour', 'bytesPerHour'),
    row('messages a request', 'messagesPerRequest'),
    row("bytes of a terminal's state", 'memoryPerNode'),
    row('success with no uplink', 'successAfter', false),
  ];
  return [{ head: ['measure', '1,000 phones', '10,000 phones', 'ratio', 'target'], rows }];
}

async function badPeerTables(seeds: number, measure: Measure): Promise<Table[]> {
  const entrants: Entrant[] = [
    { label: 'clean', scheme: OURS, settings: {} },
    { label: 'bad', scheme: OURS, settings: { badShare: 0.2 } },
  ];
  const both = await Results.of(VENUE, entrants, seeds, measure);
  const row = (
    what: string,
    metric: string,
    bound?: { isRatio: boolean; atMost: number },
  ): string[] => {
    const [clean, bad] = [both.estimate('clean', metric), both.estimate('bad', metric)];
    const change = bound?.isRatio ? bad.mean / clean.mean : clean.mean - bad.mean;
    const verdict =
      bound &&
      formatBound({ atMost: bound.atMost }, bound.isRatio ? '×' : ' less', change <= bound.atMost);
    return [what, formatEstimate(clean), formatEstimate(bad), verdict ?? ''];
  };
  const rows = [
    row('requests that fail', 'timeouts'),
    row('success', 'success', { isRatio: false, atMost: 0.02 }),
    row('success with no uplink', 'successAfter', { isRatio: false, atMost: 0.02 }),
    row('median delay, ms', 'delay50Ms', { isRatio: true, atMost: 2 }),
    row("the origin's share of bytes", 'originBytes'),
    row("messages a request, the bad phones' own included", 'schemeMessages'),
  ];
  return [{ head: ['measure', 'all honest', 'a fifth bad', 'target'], rows }];
}

const ablation = (trials: Trials): Study => ({
  seeds: 3,
  contests: [],
  tables: async (seeds, measure) => [await ablationTable(trials, seeds, measure)],
});

/** The two radios have a study each, so that a change to one does not mean running both again. */
const isOn = (medium: string, { scenario }: Contest): boolean =>
  SCENARIOS[scenario]?.settings?.medium === medium;

function onRadio(medium: string, seeds: number): Study {
  const contests = RADIO_CONTESTS.filter((contest) => isOn(medium, contest));
  const tables: Study['tables'] = (count, measure) => radioTables(contests, count, measure);
  return { seeds, contests, tables, note: RADIO_VARIANT_NOTE };
}

function partsOnRadio(medium: string): Study {
  const trials = Object.entries(RADIO_TRIALS).filter(([, [contest]]) => isOn(medium, contest));
  return { ...ablation(Object.fromEntries(trials)), note: RADIO_VARIANT_NOTE };
}

export const STUDIES: Record<string, Study> = {
  radio: onRadio('contended-radio', 3),
  'ideal-radio': onRadio('radio', 10),
  outage: { seeds: 3, contests: [], tables: outageTables },
  venue: { seeds: 10, contests: [VENUE], tables: venueTables },
  scale: { seeds: 10, contests: [], tables: scaleTables },
  'bad-peers': { seeds: 3, contests: [], tables: badPeerTables },
  'link-parts': ablation(LINK_TRIALS),
  'radio-parts': partsOnRadio('contended-radio'),
  'ideal-radio-parts': partsOnRadio('radio'),
};
