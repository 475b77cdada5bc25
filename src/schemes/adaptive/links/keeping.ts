import { isFresh, type Copy, type Entry } from '../../../core/document.ts';
import type { LinkNode } from './messages.ts';
import type { Summaries } from './summaries.ts';
import { MAX_ROWS } from './table.ts';

/** Each hop to the next copy about triples the terminals that depend on this one. */
const HOP_FACTOR = 3;
/** Stands for the messages that any fetch costs, so that tiny documents do not rule the store. */
const OVERHEAD_BYTES = 4096;
/** An expired copy serves only once the origin is gone, or has vouched for it again. */
const EXPIRED_SHARE = 0.5;

export const isEssential = (node: LinkNode, key: string): boolean =>
  node.catalogue?.essentials.has(key) === true;

/** Hops to the nearest other copy, fresh or not. One more than the tables reach if they show none. */
export function hopsToCopy(summaries: Summaries, key: string): number {
  const slot = summaries.slotOf(key);
  return Math.min(slot === undefined ? Infinity : summaries.hopsTo(slot), MAX_ROWS + 1);
}

/** What a byte of a fresh document is worth for each use, if the next copy is that far. */
export const worthAt = (hops: number, size: number): number =>
  HOP_FACTOR ** hops / (size + OVERHEAD_BYTES);

/** What a stored byte is worth: more if it is used, rare and fresh. */
export function worthOf(node: LinkNode, summaries: Summaries, entry: Entry): number {
  const freshness = isFresh(entry, node.now) ? 1 : EXPIRED_SHARE;
  return entry.uses * freshness * worthAt(hopsToCopy(summaries, entry.key), entry.size);
}

/** Whether keeping a copy would push out an essential document. */
export function displacesEssential(
  node: LinkNode,
  { key, size }: Pick<Copy, 'key' | 'size'>,
): boolean {
  const { cache } = node;
  const addedBytes = size - (cache.entries.get(key)?.size ?? 0);
  return cache.victims(addedBytes).some((victim) => isEssential(node, victim.key));
}
