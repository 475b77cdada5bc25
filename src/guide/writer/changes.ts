import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Schedule, Session } from '../schedule.ts';

/** How a schedule differs from that of the guide which it replaces. */
export interface Changes {
  added: Session[];
  /** To another time or room. */
  moved: { from: Session; to: Session }[];
  /** Those that are newly cancelled too. */
  removed: Session[];
}

/** The schedule of the guide that is in this folder, if there is one. */
export function scheduleIn(out: string): Schedule | undefined {
  try {
    const schedule = JSON.parse(readFileSync(join(out, 'schedule.json'), 'utf8')) as Schedule;
    return schedule.format === 1 &&
      schedule.sessions.every(
        ({ id, start, title, speakers }) =>
          /^[\w-]+$/.test(id) &&
          Date.parse(start) &&
          typeof title === 'string' &&
          Array.isArray(speakers),
      )
      ? schedule
      : undefined;
  } catch {
    return undefined;
  }
}

export function changesBetween(before: Schedule, after: Schedule): Changes {
  const [old, now] = [before, after].map(
    ({ sessions }) =>
      new Map(sessions.filter(({ cancelled }) => !cancelled).map((each) => [each.id, each])),
  ) as [Map<string, Session>, Map<string, Session>];
  const moved = [...now.values()].flatMap((to) => {
    const from = old.get(to.id);
    return from && (['start', 'end', 'room'] as const).some((name) => from[name] !== to[name])
      ? { from, to }
      : [];
  });
  return {
    added: [...now.values()].filter(({ id }) => !old.has(id)),
    moved,
    removed: [...old.values()].filter(({ id }) => !now.has(id)),
  };
}
