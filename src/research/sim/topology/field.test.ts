import { expect, test } from 'vitest';
import { streamsOf } from '../chance.ts';
import { walksOf } from '../mobility/table.ts';
import { EventQueue } from '../queue.ts';
import { SIM_DEFAULTS } from '../settings.ts';
import { Field } from './field.ts';

test.each([
  { torus: true, width: 2000, height: 700 },
  { mobility: 'community', width: 2000, height: 2000 },
  { mobility: 'manhattan', width: 1500, height: 1500, blockLength: 130 },
])('the index finds the same neighbours as a search of every pair, with %j', (own) => {
  const settings = { ...SIM_DEFAULTS, nodes: 79, minSpeed: 1, speed: 20, ...own };
  const clock = new EventQueue();
  const field = new Field(settings, walksOf(settings, streamsOf(1)), clock);
  const nodes = [...Array(80).keys()];
  const found = new Int32Array(80);
  const gap = (a, b, length) =>
    Math.min(Math.abs(a - b), own.torus ? length - Math.abs(a - b) : Infinity);
  for (let look = 0; look < 40; look++) {
    clock.runUntil(look * 7321);
    const places = nodes.map((node) => field.position(node));
    const isNear = (a, b) => Math.hypot(gap(a.x, b.x, own.width), gap(a.y, b.y, own.height)) <= 250;
    expect(
      nodes.map((node) => found.slice(0, field.neighbours(node, found)).sort().join()),
    ).toEqual(
      nodes.map((a) => nodes.filter((b) => a !== b && isNear(places[a], places[b])).join()),
    );
  }
});
