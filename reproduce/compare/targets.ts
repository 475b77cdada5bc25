import type { Estimate } from '../../src/research/sim/types.ts';
import { CLIR_AS_PUBLISHED, OURS, ratioOf, type Results } from './results.ts';

export type Bound = { atLeast: number } | { atMost: number };

export interface Target {
  what: string;
  metric: string;
  /** Of these, the one that does best on the metric sets the bar. Without any, the bound does. */
  rivals?: 'all' | string[];
  bound: Bound;
}

export interface Verdict {
  target: Target;
  ours: Estimate;
  rival?: { label: string; value: Estimate; ratio: Estimate };
  isMet: boolean;
}

const success = (atLeast: number): Target => ({
  what: 'success',
  metric: 'success',
  rivals: 'all',
  bound: { atLeast },
});

const withinClirs = (what: string, metric: string): Target => ({
  what,
  metric,
  rivals: ['clir', CLIR_AS_PUBLISHED],
  bound: { atMost: 1 },
});

const ON_A_SHARED_CHANNEL = [
  success(1),
  withinClirs('delay, ms', 'delayMs'),
  withinClirs('bytes a node', 'bytesPerNode'),
  withinClirs('messages a request', 'messagesPerRequest'),
];

/** By contest. */
export const TARGETS: Record<string, Target[]> = {
  'lim-uniform': [success(1.08)],
  'lim-zipf': [success(1.03)],
  clir: ON_A_SHARED_CHANNEL,
  denko: ON_A_SHARED_CHANNEL,
  arathi: ON_A_SHARED_CHANNEL,
  sfhh: [success(1)],
  venue: [
    { what: 'success with no uplink', metric: 'successAfter', bound: { atLeast: 0.99 } },
    { what: 'failures then', metric: 'failuresAfter', rivals: 'all', bound: { atMost: 0.5 } },
    {
      what: 'messages a request',
      metric: 'schemeMessages',
      rivals: ['simple-search'],
      bound: { atMost: 0.1 },
    },
    { what: "the origin's share of bytes", metric: 'originBytes', bound: { atMost: 0.05 } },
    { what: 'the same, from an empty crowd', metric: 'originBytesCold', bound: { atMost: 0.05 } },
  ],
};

export const isWithin = (value: number, bound: Bound): boolean =>
  'atLeast' in bound ? value >= bound.atLeast : value <= bound.atMost;

/** On means. The ratio's interval says how far to trust a narrow result. */
export function judge(target: Target, results: Results): Verdict {
  const { metric, rivals, bound } = target;
  const ours = results.estimate(OURS, metric);
  if (!rivals) return { target, ours, isMet: isWithin(ours.mean, bound) };
  const labels = rivals === 'all' ? results.labels.filter((label) => label !== OURS) : rivals;
  const label = results.extreme(labels, metric, 'atLeast' in bound ? 'highest' : 'lowest');
  const ratio = ratioOf(results.samples(OURS, metric), results.samples(label, metric));
  const rival = { label, value: results.estimate(label, metric), ratio };
  return { target, ours, rival, isMet: isWithin(ratio.mean, bound) };
}
