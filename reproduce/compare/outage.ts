import type { Table } from '../../src/research/sim/report/chart.ts';
import { formatEstimate, formatNumber } from '../../src/research/sim/report/numbers.ts';
import { bestSettings } from './best-settings.ts';
import { formatBound } from './comparison.ts';
import { VENUE, type Contest } from './contests.ts';
import { OURS, Results, type Entrant, type Measure } from './results.ts';

interface Outage {
  scenario: string;
  /** Fewer than the scenario's 1,000, so that the study takes minutes. */
  nodes: number;
  success: number;
  announcements: number;
}

const OUTAGES: Outage[] = [
  { scenario: 'venue-cut', nodes: 200, success: 0.75, announcements: 0.9 },
  { scenario: 'venue-glances', nodes: 400, success: 0.55, announcements: 0.9 },
  { scenario: 'venue-box', nodes: 200, success: 0.99, announcements: 0.99 },
];

function entrants(): Entrant[] {
  const best = bestSettings(VENUE);
  const workbox = (label: string, precache: string): Entrant => ({
    label,
    scheme: 'local',
    settings: { precache, ttl: 'inf' },
  });
  return [
    ...[OURS, 'clir', 'local'].map((scheme) => ({
      label: scheme,
      scheme,
      settings: best[scheme] ?? {},
    })),
    workbox('Workbox', 'listed'),
    workbox('Workbox, most read first', 'popular'),
  ];
}

/** The scenarios in which signalling dies with the uplink: our targets, our costs, and the rivals. */
export async function outageTables(seeds: number, measure: Measure): Promise<Table[]> {
  const all = entrants();
  const columns: (Outage & { results: Results })[] = [];
  for (const outage of OUTAGES) {
    const { scenario, nodes } = outage;
    const contest: Contest = { name: scenario, scenario, goal: 'successAfter', set: { nodes } };
    columns.push({ ...outage, results: await Results.of(contest, all, seeds, measure) });
  }
  const titles = columns.map(({ scenario, nodes }) => `${scenario}, ${nodes} phones`);
  const row = (what: string, metric: string, label = OURS): string[] => [
    what,
    ...columns.map(({ results }) => formatEstimate(results.estimate(label, metric))),
  ];
  const target = (metric: string, bound: 'success' | 'announcements'): string[] => [
    'its target',
    ...columns.map(({ results, [bound]: atLeast }) =>
      formatBound({ atLeast }, '', results.estimate(OURS, metric).mean >= atLeast),
    ),
  ];
  const megabytes = (what: string, metric: string): string[] => [
    what,
    ...columns.map(({ results }) => formatNumber(results.estimate(OURS, metric).mean / 1e6)),
  ];
  const ours = [
    row('success with no uplink, newcomers included', 'successAfter'),
    target('successAfter', 'success'),
    row('the same, for phones that had linked before', 'successLinked'),
    row('requests that began with no link, and failed', 'unlinkedAfter'),
    row('visitors who see an announcement within 5 s', 'announcementsSeen'),
    target('announcementsSeen', 'announcements'),
    row('the same, of those who had linked before', 'announcementsSeenLinked'),
    row("the origin's share of bytes, before the outage", 'originBytes'),
    megabytes('MB sent by a phone in an hour', 'bytesPerHour'),
    megabytes('of which upkeep', 'upkeepBytesPerHour'),
  ];
  return [
    { head: [OURS, ...titles], rows: ours },
    {
      head: ['success with no uplink', ...titles],
      rows: all.map(({ label }) => row(label, 'successAfter', label)),
    },
  ];
}
