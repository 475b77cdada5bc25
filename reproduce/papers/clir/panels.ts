import type { Value } from '../../../src/research/sim/index.ts';
import type { MetricName } from '../../../src/research/sim/metrics/table.ts';
import { aboveTheRest, all, belowTheRest, over, ratio, under, type Verdict } from '../../checks.ts';
import { combine, type Curves, type Quantity } from '../../curves.ts';
import type { Figure } from '../../paper.ts';

export const [SEARCH, HYBRID] = ['simple-search', 'hybrid-cache'];
export const [SERVED, TRAFFIC, DELAY] = ['servedPerNode', 'bytesPerNode', 'delayMs'] as const;
export const [TIMEOUTS, REDIRECTS] = ['timeouts', 'redirectHits'] as const;
export const [LOCAL, REMOTE] = ['localOfRequests', 'remoteOfRequests'] as const;

/** What we take "close to 100%" and "close to zero" to mean. */
export const [NEARLY_ALL, NEARLY_NONE] = [0.9, 0.1];

export const caching = (s: Curves, ...except: string[]): string[] => s.others('none', ...except);

export const lowest = (s: Curves, labels: string[], metric: MetricName, step?: number): Verdict =>
  belowTheRest(s.each(labels, metric, step), s.each(s.others(...labels), metric, step));

export const highest = (s: Curves, labels: string[], metric: MetricName, step?: number): Verdict =>
  aboveTheRest(s.each(labels, metric, step), s.each(s.others(...labels), metric, step));

/** Local and remote hits together. As in the paper, a request that timed out counts as a miss. */
export const hits = (s: Curves, label: string, step?: Value): Quantity =>
  combine(label, s.of(label, LOCAL, step), s.of(label, REMOTE, step), (a, b) => a + b);

export const timesClir = (s: Curves, label: string, metric: MetricName, step?: number): Quantity =>
  ratio(s.of(label, metric, step), s.of('clir', metric, step));

/** What the paper's conclusions say of every experiment. */
const overall = (s: Curves): Record<string, Verdict> => ({
  'CLIR has the lowest delay': lowest(s, ['clir'], DELAY),
  'CLIR makes the least traffic': lowest(s, ['clir'], TRAFFIC),
  'CLIR gets about as many documents as MobEye and COOP, or more': all(
    ...['mobeye', 'coop'].map((rival) => under(timesClir(s, rival, SERVED), 1.1)),
  ),
  "Nearly all of CLIR's redirections work, with its usual cache": over(
    s.of('clir', REDIRECTS, s.setting === 'cacheSize' ? 35 : undefined),
    NEARLY_ALL,
  ),
  'DPIP gets the fewest documents': lowest(s, ['dpip'], SERVED),
});

/** Figures 2 to 7 have the same six panels. The paper stacks the two kinds of hit in one. */
export const figure = (
  number: number,
  sweep: string,
  topic: string,
  claims: Figure['claims'],
): Figure => ({
  name: `clir-${number}`,
  title: `Figure ${number}: ${topic}`,
  experiments: [{ scenario: 'clir-paper', sweep }],
  charts: (s) => [
    s.chart('(a) Documents received', SERVED),
    s.chart('(b) Traffic', TRAFFIC),
    s.chart('(c) Delay', DELAY),
    s.chart('(d) Timeouts', TIMEOUTS),
    s.chart('(e) Local hits', LOCAL, caching(s)),
    s.chart('(e) Remote hits', REMOTE, caching(s)),
    s.chart('(f) Redirection hits', REDIRECTS, ['clir', 'coop', 'dpip', HYBRID]),
  ],
  claims: (s) => ({ ...overall(s), ...claims(s) }),
});
