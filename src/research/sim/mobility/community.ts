import { exponential, type Random } from '../chance.ts';
import type { SimSettings } from '../settings.ts';
import { drawSpeed, rest, type Leg, type Point, type Walk } from './leg.ts';

interface Area extends Point {
  width: number;
  height: number;
}

const inside = (area: Area, random: Random): Point => ({
  x: area.x + area.width * random(),
  y: area.y + area.height * random(),
});

const contains = (area: Area, { x, y }: Point): boolean =>
  x >= area.x && x <= area.x + area.width && y >= area.y && y <= area.y + area.height;

const clamp = (value: number, low: number, length: number): number =>
  Math.min(Math.max(value, low), low + length);

function secondsToEdge(at: number, velocity: number, low: number, length: number): number {
  return velocity === 0 ? Infinity : ((velocity > 0 ? low + length : low) - at) / velocity;
}

/** Splits a run where it reflects off the area's edges, and returns where it ends. */
function* reflected({ x, y, vx, vy, seconds }: Leg, area: Area): Generator<Leg, Point> {
  for (let left = seconds; left > 0;) {
    const toSide = secondsToEdge(x, vx, area.x, area.width);
    const toEnd = secondsToEdge(y, vy, area.y, area.height);
    const step = Math.min(left, toSide, toEnd);
    yield { x, y, vx, vy, seconds: step };
    x = clamp(x + vx * step, area.x, area.width);
    y = clamp(y + vy * step, area.y, area.height);
    if (step === toSide) vx = -vx;
    if (step === toEnd) vy = -vy;
    left -= step;
  }
  return { x, y };
}

/**
 * The time-variant community model: Hsu, Spyropoulos, Psounis and Helmy 2007. Two periods
 * alternate, and in each a node has a square of its own in which it makes most of its legs.
 */
export function* community(settings: SimSettings, random: Random): Walk {
  const { width, height, communityEdge: edge, firstPeriod, secondPeriod } = settings;
  const field: Area = { x: 0, y: 0, width, height };
  const square = (): Area => ({
    x: (width - edge) * random(),
    y: (height - edge) * random(),
    width: edge,
    height: edge,
  });
  const first = { home: square(), share: settings.firstLocalShare };
  const second = { home: square(), share: settings.secondLocalShare };

  let here = inside(field, random);
  for (let time = 0; ;) {
    const { home, share } = time % (firstPeriod + secondPeriod) < firstPeriod ? first : second;
    const isLocal = random() < share;
    const area = isLocal ? home : field;
    if (!contains(area, here)) here = inside(area, random);
    const speed = drawSpeed(settings, random);
    const angle = 2 * Math.PI * random();
    const length = exponential(isLocal ? settings.localLength : settings.roamingLength, random);
    const seconds = length / speed;
    const leg = { ...here, vx: speed * Math.cos(angle), vy: speed * Math.sin(angle), seconds };
    here = yield* reflected(leg, area);
    const pause = (isLocal ? settings.localPause : settings.roamingPause) * random();
    yield rest(here, pause);
    time += seconds + pause;
  }
}
