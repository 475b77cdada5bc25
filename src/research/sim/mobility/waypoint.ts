import type { Random } from '../chance.ts';
import type { SimSettings } from '../settings.ts';
import { anywhere, around, drawPause, drawSpeed, lowestSpeed, rest, run } from './leg.ts';
import type { Model, Walk } from './leg.ts';

function* walk(settings: SimSettings, random: Random, firstSpeed: number): Walk {
  const { torus, width, height } = settings;
  let here = anywhere(settings, random);
  for (let speed = firstSpeed; ; speed = drawSpeed(settings, random)) {
    yield rest(here, drawPause(settings, random));
    const there = anywhere(settings, random);
    const dx = torus ? around(there.x - here.x, width) : there.x - here.x;
    const dy = torus ? around(there.y - here.y, height) : there.y - here.y;
    yield run(here, dx, dy, Math.hypot(dx, dy) / speed);
    here = there;
  }
}

/** Johnson and Maltz 1996: rest, go straight to a random point, and repeat. */
export const waypoint: Model = (settings, random) =>
  walk(settings, random, drawSpeed(settings, random));

/**
 * Yoon, Liu and Noble 2003. Slow legs last longer, so in the long run speeds have a density in
 * proportion to 1/v. Drawing the first from that density keeps the mean speed from decaying.
 */
export const modifiedWaypoint: Model = (settings, random) => {
  const lowest = lowestSpeed(settings);
  return walk(settings, random, lowest * (settings.speed / lowest) ** random());
};
