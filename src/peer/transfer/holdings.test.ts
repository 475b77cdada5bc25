import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { Holdings } from './holdings.ts';
import { RECENT_BYTES } from './recent-bodies.ts';

const recordOf = (path, more = {}) => ({ path, version: 'v1', size: 1, blocks: ['hash'], ...more });

/** A document's one byte is the number of the read of the store that brought it. */
function holdings() {
  const disk = { reads: 0, isBroken: false, lost: [] };
  const store = {
    async *blocks() {
      if (disk.isBroken) throw new Error('The disk failed.');
      yield Uint8Array.of(++disk.reads);
    },
    remove: async () => undefined,
  };
  const held = new Holdings(store, (key) => disk.lost.push(key));
  const read = async (record) => (await buffer(held.body(record).read()))[0];
  return { held, disk, read };
}

test('a small document is read from the store once, until it is removed or superseded', async () => {
  const { held, read } = holdings();
  held.readAhead(recordOf('/a'));
  expect([await read(recordOf('/a')), await read(recordOf('/a'))]).toEqual([1, 1]);
  held.remove('/a', 'v1');
  expect(await read(recordOf('/a'))).toBe(2);
  expect(await read(recordOf('/a', { version: 'v2' }))).toBe(3);
});

test('a document of several blocks is not kept in memory', async () => {
  const { read } = holdings();
  const record = recordOf('/a', { blocks: ['first', 'second'] });
  expect([await read(record), await read(record)]).toEqual([1, 2]);
});

test('memory is bounded, and the document that was used longest ago leaves it', async () => {
  const { read } = holdings();
  const reads = [];
  for (const path of 'abacab') reads.push(await read(recordOf(path, { size: RECENT_BYTES * 0.4 })));
  expect(reads).toEqual([1, 2, 1, 3, 1, 4]);
});

test('a read that failed is reported, and not remembered', async () => {
  const { disk, read } = holdings();
  disk.isBroken = true;
  await expect(read(recordOf('/a'))).rejects.toThrow('The disk failed.');
  disk.isBroken = false;
  expect([disk.lost, await read(recordOf('/a'))]).toEqual([['/a'], 1]);
});
