import { draw, type Random } from '../chance.ts';
import { finite, type SimSettings } from '../settings.ts';

export interface Point {
  x: number;
  y: number;
}

/** A straight run from a point, in metres and seconds. It need not start where the last one ended. */
export interface Leg extends Point {
  vx: number;
  vy: number;
  seconds: number;
}

/** The legs of one node, without end. */
export type Walk = Generator<Leg, never>;

export type Model = (settings: SimSettings, random: Random) => Walk;

export const rest = ({ x, y }: Point, seconds: number): Leg => ({ x, y, vx: 0, vy: 0, seconds });

export function run({ x, y }: Point, dx: number, dy: number, seconds: number): Leg {
  return seconds > 0 ? { x, y, vx: dx / seconds, vy: dy / seconds, seconds } : rest({ x, y }, 0);
}

export function* stand(point: Point): Walk {
  for (;;) yield rest(point, Infinity);
}

export function anywhere({ width, height }: SimSettings, random: Random): Point {
  return { x: width * random(), y: height * random() };
}

export const lowestSpeed = ({ minSpeed, speed }: SimSettings): number =>
  minSpeed === 'same' ? speed : minSpeed;

/** Never 0, even when the lowest speed is. */
export const drawSpeed = (settings: SimSettings, random: Random): number =>
  settings.speed - (settings.speed - lowestSpeed(settings)) * random();

export const drawPause = ({ pause, pauseSpread }: SimSettings, random: Random): number =>
  draw(pauseSpread, finite(pause), random);

/** The shortest way to cover a difference on a ring. */
export const around = (difference: number, length: number): number =>
  difference - length * Math.floor(difference / length + 0.5);
