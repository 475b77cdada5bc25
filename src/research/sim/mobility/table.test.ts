import { expect, test } from 'vitest';
import { streamsOf } from '../chance.ts';
import { SIM_DEFAULTS } from '../settings.ts';
import { MODELS, walksOf } from './table.ts';

const walks = (settings, trace) =>
  walksOf({ ...SIM_DEFAULTS, gateways: 0, ...settings }, streamsOf(1), trace);
const take = (walk, count) => Array.from({ length: count }, () => walk.next().value);
const speedOf = ({ vx, vy }) => Math.hypot(vx, vy);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const endOf = ({ x, y, vx, vy, seconds }) => ({ x: x + vx * seconds, y: y + vy * seconds });

function meanSpeedAt(time, settings) {
  const speeds = walks({ nodes: 4000, minSpeed: 1, speed: 19, ...settings }).map((walk) => {
    for (let now = 0; ;) {
      const leg = walk.next().value;
      if ((now += leg.seconds) > time) return speedOf(leg);
    }
  });
  return mean(speeds);
}

test('speeds of 1 to 19 average 6.11 from the start under modified waypoint, and decay to it otherwise', () => {
  const modified = { mobility: 'modified-waypoint' };
  expect(Math.abs(meanSpeedAt(0, modified) - 6.11)).toBeLessThan(0.2);
  expect(Math.abs(meanSpeedAt(3000, modified) - 6.11)).toBeLessThan(0.2);
  expect(Math.abs(meanSpeedAt(0, {}) - 10)).toBeLessThan(0.2);
  expect(Math.abs(meanSpeedAt(3000, {}) - 6.11)).toBeLessThan(0.2);
});

test.each(Object.keys(MODELS))('%s stays in the field', (mobility) => {
  const legs = take(walks({ mobility, width: 450, height: 300 })[0], 2000);
  const points = legs.flatMap((leg) => (leg.seconds < Infinity ? [leg, endOf(leg)] : [leg]));
  const isOutside = ({ x, y }) => !(Math.abs(x - 225) < 225.001 && Math.abs(y - 150) < 150.001);
  expect(points.filter(isOutside)).toEqual([]);
});

test('on a torus a node goes the shortest way round', () => {
  const legs = take(walks({ torus: true })[0], 1000);
  expect(Math.max(...legs.map(({ vx, seconds }) => Math.abs(vx * seconds)))).toBeLessThan(500);
  expect(legs.some((leg) => endOf(leg).x < 0)).toBe(true);
});

test('in Manhattan a node keeps to the streets, never turns back, and goes straight half the time', () => {
  const [walk] = walks({ mobility: 'manhattan', width: 20_000, height: 20_000 });
  const legs = take(walk, 8000).filter(speedOf);
  const turns = legs
    .slice(1)
    .map((leg, index) => leg.vx * legs[index].vx + leg.vy * legs[index].vy);
  expect(legs.every(({ x, y, vx, vy }) => x % 100 === 0 && y % 100 === 0 && vx * vy === 0)).toBe(
    true,
  );
  expect(Math.min(...turns)).toBeCloseTo(0);
  expect(mean(turns)).toBeCloseTo(0.5, 1);
});

test("the community model's legs and pauses have the means that its authors' setting implies", () => {
  const legs = take(walks({ mobility: 'community', secondLocalShare: 0.714 })[0], 60_000);
  const pauses = legs.filter((leg) => speedOf(leg) === 0).map(({ seconds }) => seconds);
  const metres = legs.reduce((sum, leg) => sum + speedOf(leg) * leg.seconds, 0);
  expect(metres / pauses.length / (0.714 * 80 + 0.286 * 520)).toBeCloseTo(1, 1);
  expect(mean(pauses) / (0.714 * 50 + 0.286 * 25)).toBeCloseTo(1, 1);
});

test('a node returns to the same community in the same period', () => {
  const local = { firstLocalShare: 1, secondLocalShare: 1, width: 100_000, height: 100_000 };
  const [walk] = walks({ mobility: 'community', ...local });
  const xs = [[], []];
  for (let now = 0; now < 5 * 8640;) {
    const leg = walk.next().value;
    const phase = now % 8640;
    if (phase > 1000 && phase < 5760) xs[0].push(leg.x);
    if (phase > 6760) xs[1].push(leg.x);
    now += leg.seconds;
  }
  for (const own of xs) expect(Math.max(...own) - Math.min(...own)).toBeLessThan(100.001);
  expect(Math.abs(xs[0][0] - xs[1][0])).toBeGreaterThan(100);
});

test('a traced node waits for its first point, and stays at its last', () => {
  expect(take(walks({ nodes: 1 }, { paths: [[5, 1, 2, 15, 21, 2]] })[0], 3)).toEqual([
    { x: 1, y: 2, vx: 0, vy: 0, seconds: 5 },
    { x: 1, y: 2, vx: 2, vy: 0, seconds: 10 },
    { x: 21, y: 2, vx: 0, vy: 0, seconds: Infinity },
  ]);
});

test.each([
  ['grid', [[500, 500]]],
  [
    'sides',
    [
      [0, 500],
      [1000, 500],
    ],
  ],
  ['corner', [[0, 0]]],
])('gateways at %s stand at %j', (gatewayPlaces, places) => {
  const legs = walks({ nodes: 0, gateways: places.length, gatewayPlaces }).flatMap((walk) =>
    take(walk, 1),
  );
  expect(legs.map(({ x, y }) => [x, y])).toEqual(places);
});
