import { seededRandom } from '../../core/random.ts';
import type { Spread } from './settings.ts';

export type Random = () => number;

const PURPOSES = [
  'movement',
  'requests',
  'document',
  'terminal',
  'medium',
  'churn',
  'links',
  'catalogue',
  'sizes',
  'attendance',
  'polls',
  'vices',
  'rogue',
  'openings',
  'browsers',
  'discards',
  'announcements',
] as const;

/**
 * A stream for each purpose and each node or document. Nothing that a scheme does can then change
 * where a node goes, what it asks for or when a document changes.
 */
export type Streams = (purpose: (typeof PURPOSES)[number], index?: number) => Random;

export const streamsOf =
  (seed: number): Streams =>
  (purpose, index = 0) =>
    seededRandom(seed, PURPOSES.indexOf(purpose) * 2 ** 24 + index);

export const exponential = (mean: number, random: Random): number =>
  mean === Infinity ? mean : -mean * Math.log(1 - random());

/** The numbers from 0 to `count` − 1, in a random order. */
export function shuffled(count: number, random: Random): Uint32Array {
  const order = new Uint32Array(count);
  for (let next = 0; next < count; next++) {
    const place = Math.floor(random() * (next + 1));
    order[next] = order[place] as number;
    order[place] = next;
  }
  return order;
}

export function draw(spread: Spread, amount: number, random: Random): number {
  if (spread === 'fixed' || amount === Infinity) return amount;
  return spread === 'uniform' ? amount * random() : exponential(amount, random);
}
