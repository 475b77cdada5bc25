import type { Table } from '../../src/research/sim/report/chart.ts';
import { formatEstimate } from '../../src/research/sim/report/numbers.ts';
import { ablationTable, LINK_TRIALS, RADIO_TRIALS, type Trials } from './ablation.ts';
import { LARGE_VENUE, RADIO_CONTESTS, VENUE, type Contest } from './contests.ts';
import {
  formatBound,
  formatRatio,
  meansTable,
  runField,
  targetsTable,
  type Field,
} from './field.ts';
import { OURS, ratioOf, Standings, type Entrant, type Measure } from './standings.ts';
import { isWithin } from './targets.ts';

/** One block of `docs/performance.md`, and the runs behind it. */
export interface Study {
  seeds: number;
  /** Where published schemes take part, and so can be tuned. */
  contests: Contest[];
  tables(seeds: number, measure: Measure): Promise<Table[]>;
}

const GROWTH = { atMost: 1.5 };

async function radioTables(seeds: number, measure: Measure): Promise<Table[]> {
  const fields: Field[] = [];
  for (const contest of RADIO_CONTESTS) fields.push(await runField(contest, seeds, measure));
  const columns = fields.map((field) => ({
    title: `success, ${field.contest.name}`,
    field,
    metric: 'success',
  }));
  return [targetsTable(fields), meansTable(columns)];
}

async function venueTables(seeds: number, measure: Measure): Promise<Table[]> {
  const field = await runField(VENUE, seeds, measure);
  const columns = Object.entries({
    successAfter: 'success with no uplink',
    originBytes: "the origin's share of bytes",
    originBytesCold: 'the same, from an empty crowd',
    delayMs: 'delay, ms',
    schemeMessages: 'messages a request',
    bytesPerHour: 'bytes a phone and hour',
  }).map(([metric, title]) => ({ title, field, metric }));
  return [targetsTable([field]), meansTable(columns)];
}

async function scaleTables(seeds: number, measure: Measure): Promise<Table[]> {
  const ours = [{ label: OURS, scheme: OURS, settings: {} }];
  const small = await Standings.of(VENUE, ours, seeds, measure);
  const large = await Standings.of(LARGE_VENUE, ours, seeds, measure);
  const row = (what: string, metric: string, isBounded = true): string[] => {
    const ratio = ratioOf(large.samples(OURS, metric), small.samples(OURS, metric));
    return [
      what,
      ...[small, large].map((standings) => formatEstimate(standings.estimate(OURS, metric))),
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
  const both = await Standings.of(VENUE, entrants, seeds, measure);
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

export const STUDIES: Record<string, Study> = {
  radio: { seeds: 10, contests: RADIO_CONTESTS, tables: radioTables },
  venue: { seeds: 10, contests: [VENUE], tables: venueTables },
  scale: { seeds: 10, contests: [], tables: scaleTables },
  'bad-peers': { seeds: 3, contests: [], tables: badPeerTables },
  'link-parts': ablation(LINK_TRIALS),
  'radio-parts': ablation(RADIO_TRIALS),
};
