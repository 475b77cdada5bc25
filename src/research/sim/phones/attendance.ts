import { exponential, type Streams } from '../chance.ts';
import type { Host } from '../media/simulated-webrtc.ts';
import { finite, type SimSettings } from '../settings.ts';

/** One person's time at the venue, in milliseconds. */
export interface Visit {
  from: number;
  until: number;
}

/**
 * Everyone who comes, by node number. The first `nodes` enter while the doors are open. Whoever
 * leaves makes room for a newcomer, so that the crowd keeps its size.
 */
export function visitsOf(settings: SimSettings, streams: Streams): Visit[] {
  const { nodes, doors, stay, duration } = settings;
  const random = streams('attendance');
  const visitFrom = (from: number): Visit => ({
    from,
    until: from + 1000 * exponential(finite(stay), random),
  });
  const visits = Array.from({ length: nodes }, () => visitFrom(1000 * doors * random()));
  for (const { until } of visits) if (until < 1000 * duration) visits.push(visitFrom(until));
  return visits;
}

/** What one visitor's browser can do. One that cannot keep a connection may still restore one. */
export function browserOf(
  { noRewriteShare, noSleepShare }: SimSettings,
  streams: Streams,
  node: number,
): Pick<Host, 'dormancy' | 'mayRewrite'> {
  const random = streams('browsers', node);
  const [mayRewrite, canWait] = [random() >= noRewriteShare, random() >= noSleepShare];
  if (canWait) return { mayRewrite, dormancy: 'waits' };
  return { mayRewrite, dormancy: mayRewrite ? 'calls' : undefined };
}
