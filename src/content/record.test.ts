import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BLOCK_BYTES, blockSize, createRecord, intoBlocks, isBlockOf, measure } from './record.ts';

const facts = { path: '/a', status: 200, headers: {}, size: 0, blocks: [], ttlSeconds: 60 };

/** The period is prime, so no two blocks are alike. */
const pattern = Uint8Array.from({ length: 4 * BLOCK_BYTES }, (_, index) => index % 251);

/** Faults hide at the borders of blocks, so half of all places are beside one. */
const place = fc.oneof(
  fc.nat(3 * BLOCK_BYTES),
  fc
    .tuple(fc.nat(3), fc.integer({ min: -1, max: 1 }))
    .map(([block, step]) => Math.max(0, block * BLOCK_BYTES + step)),
);

test('a body makes the same blocks however it was cut into chunks', async () => {
  const property = fc.asyncProperty(fc.array(place, { maxLength: 6 }), async (places) => {
    const ends = places.toSorted((a, b) => a - b);
    const chunks = ends.map((end, index) => pattern.subarray(ends[index - 1] ?? 0, end));
    const body = pattern.subarray(0, ends.at(-1) ?? 0);
    const record = await createRecord({ ...facts, ...(await measure(chunks)) });

    const hashes = [];
    for await (const block of intoBlocks(chunks)) {
      const start = hashes.length * BLOCK_BYTES;
      expect(Buffer.compare(block, body.subarray(start, start + BLOCK_BYTES))).toBe(0);
      expect(block.buffer.byteLength).toBe(blockSize(record, hashes.length));
      hashes.push(createHash('sha256').update(block).digest('base64url'));
    }
    expect(hashes).toHaveLength(Math.ceil(body.length / BLOCK_BYTES));
    expect(record).toMatchObject({ size: body.length, blocks: hashes });
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a block with one wrong bit, cut short or out of place is refused', async () => {
  const record = await createRecord({ ...facts, ...(await measure([pattern])) });
  const property = fc.asyncProperty(place, fc.nat(7), async (offset, bit) => {
    const index = Math.floor(offset / BLOCK_BYTES);
    const block = pattern.slice(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES);
    expect(await isBlockOf(record, index, block)).toBe(true);
    expect(await isBlockOf(record, index + 1, block)).toBe(false);
    expect(await isBlockOf(record, index, block.slice(0, -1))).toBe(false);
    block[offset % BLOCK_BYTES] ^= 1 << bit;
    expect(await isBlockOf(record, index, block)).toBe(false);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test('the version follows the response, and not its path or freshness', async () => {
  const versionWith = async (change) => (await createRecord({ ...facts, ...change })).version;
  const version = await versionWith({});
  for (const change of [{ status: 404 }, { headers: { a: 'b' } }, { size: 1 }, { blocks: ['x'] }]) {
    expect(await versionWith(change)).not.toBe(version);
  }
  expect(await versionWith({ path: '/b', ttlSeconds: 1, mustRevalidate: true })).toBe(version);
});
