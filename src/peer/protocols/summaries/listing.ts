import { hashText } from '../../../core/hash.ts';
import type { Bytes } from '../../../content/bytes.ts';

/**
 * A listing is a set of documents as one bit each, at a slot given by a hash: a Bloom filter with one
 * hash function, so that a document is one number in a delta. It never overlooks a document, and
 * wrongly lists one in 100 when it holds 330.
 */
export const LISTING_SLOTS = 2 ** 15;
export const LISTING_BYTES = LISTING_SLOTS / 8;

export const emptyListing = (): Bytes => new Uint8Array(LISTING_BYTES);

export const slotOf = (key: string, version: string): number =>
  hashText(key + version) & (LISTING_SLOTS - 1);

export const lists = (listing: Bytes, slot: number): boolean =>
  (((listing[slot >> 3] ?? 0) >> (slot & 7)) & 1) === 1;

export function flip(listing: Bytes, slot: number): void {
  listing[slot >> 3] = (listing[slot >> 3] ?? 0) ^ (1 << (slot & 7));
}

/** The slots to flip to turn one listing into the other. */
export function difference(one: Bytes, other: Bytes): number[] {
  const slots: number[] = [];
  for (let at = 0; at < LISTING_BYTES; at++) {
    if (one[at] === other[at]) continue;
    for (let slot = 8 * at; slot < 8 * at + 8; slot++) {
      if (lists(one, slot) !== lists(other, slot)) slots.push(slot);
    }
  }
  return slots;
}

export function union(listings: Iterable<Bytes>): Bytes {
  const all = emptyListing();
  for (const listing of listings) {
    for (let at = 0; at < LISTING_BYTES; at++) all[at] = (all[at] ?? 0) | (listing[at] ?? 0);
  }
  return all;
}
