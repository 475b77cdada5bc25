import fs from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { BLOCK_BYTES, createRecord, intoBlocks, measure } from '../../content/record.ts';
import { folderOf } from '../fixtures/test-site.ts';
import { SeedStore } from './store.ts';

const bytes = Buffer.alloc(2 * BLOCK_BYTES + 5, 'abcdefg');
const record = await createRecord({
  path: '/../a',
  status: 200,
  headers: {},
  ttlSeconds: 1,
  ...(await measure([bytes])),
});
const entry = { key: record.path, version: record.version };
const open = (folder) => SeedStore.open(folder, 'https://event.test/', () => undefined);

test('a document written in any order outlives the process, and a half-written one does not', async () => {
  const folder = folderOf();
  const { disk } = await open(folder);
  await disk.rows();
  const draft = disk.draft(record);
  for (const index of [2, 0, 1])
    await draft.write(
      new Map([[index, bytes.subarray(index * BLOCK_BYTES).subarray(0, BLOCK_BYTES)]]),
    );
  await draft.commit(entry);
  await disk.draft({ ...record, path: '/half' }).write(new Map([[0, bytes]]));

  const again = (await open(folder)).disk;
  expect(await again.rows()).toEqual([{ record, entry }]);
  expect((await buffer(again.blocks(record))).equals(bytes)).toBe(true);
  expect(fs.readdirSync(join(folder, 'documents'))).toHaveLength(2);
});

test('a block that has rotted on the disk is not given out', async () => {
  const folder = folderOf();
  const { disk } = await open(folder);
  await disk.rows();
  await disk.write(record, entry, intoBlocks([bytes]));
  const [name] = fs.readdirSync(join(folder, 'documents')).sort();
  fs.writeFileSync(join(folder, 'documents', name), 'x', { flag: 'r+' });
  await expect(buffer(disk.blocks(record))).rejects.toThrow('does not match');
});

test.each([
  [{ 'documents/thesis.txt': '' }, 'has files that a seed did not write'],
  [{ 'hopcache-seed.json': '{"format":2}' }, 'from a newer Hopcache'],
  [{ 'hopcache-seed.json': `{"format":1,"pid":${process.ppid}}` }, 'Another seed'],
])('a folder with %o is left alone', async (files, message) => {
  await expect(open(folderOf(files))).rejects.toThrow(message);
});
