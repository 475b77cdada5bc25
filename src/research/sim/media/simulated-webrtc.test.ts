import { expect, test } from 'vitest';
import { Venue } from './test-venue.ts';

/** `HOPCACHE_SEEDS=100` runs that many of each, and prints the figures of docs/figures.md. */
const MEASURING = Number(process.env.HOPCACHE_SEEDS ?? 0);
const SLOW = { timeout: MEASURING ? 0 : 180_000 };

function overSeeds(name, count, run) {
  const values = Array.from({ length: MEASURING || count }, (_, seed) => run(seed + 1));
  values.sort((a, b) => a - b);
  const [median, most] = [values[values.length >> 1], values.findLast(Number.isFinite)];
  const [atOnce, never] = [0, Infinity].map((time) => values.filter((v) => v === time).length);
  if (MEASURING) console.log(name, JSON.stringify({ atOnce, median, most, never }));
  return values.at(-1);
}

const degrees = (venue) => venue.online.map((node) => venue.overlay.neighbours(node).length);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** Groups that each formed with a server of their own, and have now come together with none. */
function islands(sizes, seed) {
  const venue = new Venue(mean(sizes) * sizes.length, seed);
  const rest = [...venue.everyone];
  const groups = sizes.map((size) => rest.splice(0, size));
  venue.board.reaches = (a, b) => groups.some((group) => group.includes(a) && group.includes(b));
  for (const group of groups) venue.admit(group);
  venue.wait(120);
  venue.board.server.stop();
  venue.wait(15);
  venue.board.reaches = () => true;
  return { venue, groups };
}

test.each([
  [12, 200],
  [1000, 10],
])(
  '%i terminals with no server are one mesh within 10 s of a third vanishing',
  SLOW,
  (n, seeds) => {
    const longest = overSeeds(`healing ${n}`, seeds, (seed) => {
      // On odd seeds they arrive all at once, and on even ones over a minute.
      const venue = new Venue(n, seed).admit(undefined, seed % 2 ? 0 : 60);
      expect(venue.islands()).toEqual([n]);
      venue.board.server.stop();
      venue.loseAThird();
      return venue.secondsUntilWhole();
    });
    expect(longest).toBeGreaterThan(0);
    expect(longest).toBeLessThanOrEqual(10);
  },
);

test('the mesh makes new links by itself, and so outlives one loss after another', SLOW, () => {
  const venue = new Venue(300, 1).admit();
  venue.board.server.stop();
  for (const left of [200, 133, 89, 59, 39, 26]) {
    venue.loseAThird();
    venue.wait(45);
    expect(venue.islands()).toEqual([left]);
    expect(Math.min(...degrees(venue))).toBeGreaterThanOrEqual(3);
    expect(Math.max(...degrees(venue))).toBeLessThanOrEqual(8);
  }
});

test('a newcomer paired with one terminal finds more, and outlives that one', SLOW, () => {
  const longest = overSeeds('newcomer', 20, (seed) => {
    const venue = new Venue(50, seed);
    venue.admit(venue.everyone.slice(1)).board.server.stop();
    venue.board.arrive(0);
    venue.board.pair(0, 1);
    const seconds = venue.secondsUntil(() => venue.overlay.neighbours(0).length >= 3);
    venue.board.vanish(1);
    expect(venue.islands()).toEqual([49]);
    return seconds;
  });
  expect(longest).toBeLessThan(5);
});

test('a mesh grows by pairing alone', () => {
  const venue = new Venue(30, 1);
  venue.board.server.stop();
  for (const node of venue.everyone) {
    venue.board.arrive(node);
    venue.board.pair(node, 0);
    venue.wait(5);
  }
  venue.wait(60);
  expect(degrees(venue)[0]).toBeLessThanOrEqual(8);
  venue.loseAThird();
  expect(venue.secondsUntilWhole()).toBeLessThanOrEqual(10);
});

test('two islands merge when two members pair, and stay so when those leave', SLOW, () => {
  const longest = overSeeds('pairing', 10, (seed) => {
    const { venue } = islands([20, 20], seed);
    expect(venue.islands()).toEqual([20, 20]);
    venue.board.pair(0, 20);
    venue.wait(5);
    for (const node of [0, 20]) venue.board.vanish(node);
    return venue.secondsUntilWhole();
  });
  expect(longest).toBeLessThanOrEqual(10);
});

test.each([[[20, 20]], [[4, 4, 4]], [[8, 40]]])(
  'islands of %j that are each content merge when signalling returns',
  SLOW,
  (sizes) => {
    const longest = overSeeds(`signalling ${sizes}`, 10, (seed) => {
      const { venue } = islands(sizes, seed);
      expect(venue.islands()).toHaveLength(sizes.length);
      expect(Math.min(...degrees(venue))).toBeGreaterThanOrEqual(3);
      venue.board.server.restart();
      return venue.secondsUntilWhole();
    });
    expect(longest).toBeLessThanOrEqual(10);
  },
);

test('islands that come into reach under a server that never left merge in time', () => {
  const venue = new Venue(40, 1);
  venue.board.reaches = (a, b) => a % 2 === b % 2;
  venue.admit().wait(120);
  expect(venue.islands()).toEqual([20, 20]);
  venue.board.reaches = () => true;
  venue.wait(300);
  expect(venue.islands()).toEqual([40]);
});

test('a server that keeps coming and going does not raise the degree', () => {
  const venue = new Venue(100, 1).admit();
  const before = mean(degrees(venue));
  for (let round = 0; round < 8; round++) {
    venue.board.server.stop();
    venue.board.server.restart();
    venue.wait(60);
  }
  expect(venue.islands()).toEqual([100]);
  expect(mean(degrees(venue))).toBeLessThan(before + 0.5);
});

test('its messages count as traffic, and stop once all is well', () => {
  const venue = new Venue(100, 1).admit();
  venue.board.server.stop();
  venue.wait(60);
  const { messages, bytes } = venue.sent;
  expect(bytes).toBeGreaterThan(100 * 800);
  venue.wait(3600);
  expect(venue.sent.messages - messages).toBeLessThan(10);
});
