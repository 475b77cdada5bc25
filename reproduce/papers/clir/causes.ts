import type { Settings, Value } from '../../../src/research/sim/index.ts';
import type { MetricName } from '../../../src/research/sim/metrics/table.ts';
import { formatNumber } from '../../../src/research/sim/report/numbers.ts';
import { above, below, ratio, similar, type Verdict } from '../../checks.ts';
import { meanOf, type Curves, type Quantity } from '../../curves.ts';
import type { Figure } from '../../paper.ts';
import { DELAY, HYBRID, REDIRECTS, REMOTE, SEARCH, TIMEOUTS, TRAFFIC } from './panels.ts';

const EFFECTS = { rises: below, falls: above, stays: similar };

/** One setting is switched from the paper's value to another, and all else is left as it is. */
interface Cause {
  says: string;
  /** A scheme, or two whose ratio is taken. */
  of: [string] | [string, string];
  metric: MetricName;
  setting: [name: string, paper: Value, other: Value];
  effect: keyof typeof EFFECTS;
  set?: Settings;
}

const COOP_TRAFFIC: Pick<Cause, 'of' | 'metric'> = { of: ['coop', 'clir'], metric: TRAFFIC };
/** Paths go stale only as caches turn over. */
const WHOLE = { duration: 20_000, warmUp: 4000 };

const CAUSES: Cause[] = [
  {
    says: "COOP's extra traffic is route discovery for its acks",
    ...COOP_TRAFFIC,
    setting: ['pathAcks', false, true],
    effect: 'falls',
  },
  {
    says: "So is MobEye's",
    of: ['mobeye', 'clir'],
    metric: TRAFFIC,
    setting: ['pathAcks', false, true],
    effect: 'falls',
  },
  {
    says: "Part of COOP's is AODV's doing",
    ...COOP_TRAFFIC,
    setting: ['routing', 'aodv', 'hopcache'],
    effect: 'falls',
  },
  {
    says: 'RTS and CTS have no part in it',
    ...COOP_TRAFFIC,
    setting: ['rtsCts', true, false],
    effect: 'stays',
  },
  { says: 'Nor has ARP', ...COOP_TRAFFIC, setting: ['arp', true, false], effect: 'stays' },
  {
    says: "Interception would hardly change COOP's own traffic",
    of: ['coop'],
    metric: TRAFFIC,
    setting: ['interception', false, true],
    effect: 'stays',
  },
  {
    says: 'A hello every second would add to it',
    ...COOP_TRAFFIC,
    setting: ['helloInterval', 10, 1],
    effect: 'rises',
  },
  {
    says: 'So would a flood of the whole network',
    ...COOP_TRAFFIC,
    setting: ['floodHops', 3, 16],
    effect: 'rises',
  },
  {
    says: 'Simple Search stays below no cache because it seldom floods',
    of: [SEARCH, 'none'],
    metric: TRAFFIC,
    setting: ['directHops', 16, 0],
    effect: 'rises',
  },

  {
    says: "Interception lowers CLIR's delay",
    of: ['clir'],
    metric: DELAY,
    setting: ['interception', true, false],
    effect: 'rises',
  },
  {
    says: 'So does asking inside route discovery',
    of: ['clir'],
    metric: DELAY,
    setting: ['crossLayer', true, false],
    effect: 'rises',
  },
  {
    says: 'So does redirection',
    of: ['clir'],
    metric: DELAY,
    setting: ['hints', 35, 0],
    effect: 'rises',
  },
  {
    says: 'Asking inside route discovery spares CLIR timeouts',
    of: ['clir'],
    metric: TIMEOUTS,
    setting: ['crossLayer', true, false],
    effect: 'rises',
  },
  {
    says: "CLIR's redirections work because hints lapse early",
    of: ['clir'],
    metric: REDIRECTS,
    setting: ['residenceTime', true, false],
    effect: 'falls',
  },
  {
    says: 'AODV loses some of the rest',
    of: ['clir'],
    metric: REDIRECTS,
    setting: ['routing', 'aodv', 'hopcache'],
    effect: 'rises',
  },

  {
    says: 'DPIP times out because it asks a wrong holder again and again',
    of: ['dpip'],
    metric: TIMEOUTS,
    setting: ['fallBack', false, true],
    effect: 'falls',
  },
  {
    says: 'A longer range, which brings the servers into reach, makes it worse',
    of: ['dpip'],
    metric: TIMEOUTS,
    setting: ['range', 250, 400],
    effect: 'rises',
  },
  {
    says: 'A longer timer does not cure it',
    of: ['dpip'],
    metric: TIMEOUTS,
    setting: ['pullWait', 0.15, 0.6],
    effect: 'stays',
  },

  {
    says: 'With 100 nodes, MobEye times out because of the discoveries for its acks',
    of: ['mobeye'],
    metric: TIMEOUTS,
    setting: ['pathAcks', false, true],
    effect: 'falls',
    set: { nodes: 100 },
  },

  {
    says: "HybridCache's redirections fail because holders evict (20,000 s)",
    of: [HYBRID],
    metric: REDIRECTS,
    setting: ['cacheSize', 35, 1000],
    effect: 'rises',
    set: WHOLE,
  },
  {
    says: 'More fail with small caches (20,000 s)',
    of: [HYBRID],
    metric: REDIRECTS,
    setting: ['cacheSize', 35, 10],
    effect: 'falls',
    set: WHOLE,
  },
  {
    says: 'More fail when paths never lapse (20,000 s)',
    of: [HYBRID],
    metric: REDIRECTS,
    setting: ['ttl', 2000, 'inf'],
    effect: 'falls',
    set: WHOLE,
  },

  {
    says: "COOP's delay is its timer's",
    of: ['coop'],
    metric: DELAY,
    setting: ['floodWait', 1.5, 0.3],
    effect: 'falls',
  },
  {
    says: 'A shorter flood would make it slower',
    of: ['coop'],
    metric: DELAY,
    setting: ['floodHops', 3, 1],
    effect: 'rises',
  },
  {
    says: 'And would cost it remote hits',
    of: ['coop', 'clir'],
    metric: REMOTE,
    setting: ['floodHops', 3, 1],
    effect: 'falls',
  },
];

function verdictOn(s: Curves, { of: [label, base], metric, setting, effect }: Cause): Verdict {
  const [name, paper, other] = setting;
  const at = (step: Value): Quantity =>
    base ? ratio(s.of(label, metric, step), s.of(base, metric, step)) : s.of(label, metric, step);
  const [before, after] = [at(paper), at(other)];
  const figures = [before, after].map((each) => formatNumber(meanOf(each))).join(' to ');
  const ours = `\`${name}\` ${paper} to ${other}: \`${metric}\` of ${before.name}, ${figures}`;
  return { ...EFFECTS[effect](before, after), ours };
}

export const causes: Figure = {
  name: 'clir-causes',
  title: 'The causes, switched on and off',
  claimant: 'The cause',
  experiments: CAUSES.map(({ of, setting: [name, ...values], set }) => ({
    scenario: 'clir-paper',
    schemes: of,
    vary: { [name]: values },
    set,
  })),
  charts: () => [],
  claims: (...results) =>
    Object.fromEntries(
      CAUSES.map((cause, at) => [cause.says, verdictOn(results[at] as Curves, cause)]),
    ),
};
