import { exponential, type Streams } from '../chance.ts';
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
