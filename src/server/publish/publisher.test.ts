import { once } from 'node:events';
import { readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { BLOCK_BYTES, etagOf } from '../../content/record.ts';
import { folderOf, siteOf, writeFiles } from '../fixtures/test-site.ts';

const soon = (read) => expect.poll(read, { timeout: 4000 });

test('a file that is changed, added or removed is signed without any request', async () => {
  const site = await siteOf({ 'same.txt': 'same', 'room.txt': 'Hall A', 'old.txt': 'old' });
  const before = site.catalogue();
  writeFiles(site.folder, { 'room.txt': 'Hall B', 'new/index.html': 'new' });
  rmSync(join(site.folder, 'old.txt'));

  await soon(() => site.catalogue().number).toBeGreaterThan(before.number);
  const after = site.catalogue();
  expect(after.get('/same.txt')).toEqual(before.get('/same.txt'));
  expect(after.get('/room.txt').version).not.toBe(before.get('/room.txt').version);
  expect(after.get('/new/')).toBeDefined();
  expect(after.get('/old.txt')).toBeUndefined();
});

test('a request that comes before the change is noticed gets the new bytes, signed', async () => {
  const site = await siteOf({ 'room.txt': 'Hall A', 'old.txt': 'old' });
  writeFiles(site.folder, { 'room.txt': 'Hall B' });
  const { text, headers } = await site.get('/room.txt');
  expect(text).toBe('Hall B');
  expect(headers.etag).toBe(etagOf(site.catalogue().get('/room.txt')));
  rmSync(join(site.folder, 'old.txt'));
  expect((await site.get('/old.txt')).status).toBe(404);
});

test('a file saved with the same bytes makes no new catalogue', async () => {
  const site = await siteOf({ 'room.txt': 'Hall A' });
  const { number } = site.catalogue();
  writeFiles(site.folder, { 'room.txt': 'Hall A' });
  expect((await site.refresh()).number).toBe(number);
});

test('a file that changes while it is sent is cut off, never mixed', async () => {
  const size = 128 * BLOCK_BYTES;
  const site = await siteOf({ 'film.bin': Buffer.alloc(size, 1) });
  const [response] = await once(get(`${site.url}film.bin`), 'response');
  writeFileSync(join(site.folder, 'film.bin'), Buffer.alloc(size, 2), { flag: 'r+' });
  await expect(buffer(response)).rejects.toThrow('aborted');
});

test('a file that becomes a link out of the folder is no longer served', async () => {
  const outside = folderOf({ 'private.txt': 'private' });
  const site = await siteOf({ 'index.html': '', 'a.txt': 'public!' });
  rmSync(join(site.folder, 'a.txt'));
  symlinkSync(join(outside, 'private.txt'), join(site.folder, 'a.txt'));
  expect((await site.get('/a.txt')).status).toBe(404);
});

test.each([
  ['removes', '.'],
  ['empties', 'a.txt'],
])('the catalogue stands while a build %s the folder', async (_verb, removed) => {
  const site = await siteOf({ 'a.txt': 'one' });
  const { number } = site.catalogue();
  rmSync(join(site.folder, removed), { recursive: true });
  expect((await site.get('/a.txt')).status).toBe(503);
  expect(site.catalogue().number).toBe(number);
  expect(site.warnings.at(-1)).toContain('The last catalogue stands');
  writeFiles(site.folder, { 'a.txt': 'two' });
  expect((await site.get('/a.txt')).text).toBe('two');
});

test('a release that turns a link to another folder is noticed', async () => {
  const above = folderOf({ 'one/a.txt': 'one', 'two/b.txt': 'two' });
  symlinkSync('one', join(above, 'current'));
  symlinkSync('two', join(above, 'next'));
  const site = await siteOf(join(above, 'current'));
  renameSync(join(above, 'next'), join(above, 'current'));
  await soon(() => site.catalogue().get('/b.txt')).toBeDefined();
});

test('numbers rise across a restart, even if the clock has gone back', async () => {
  const future = Date.now() + 1e9;
  const keyPath = join(folderOf({ 'key.pem.number': `${future}\n` }), 'key.pem');
  const site = await siteOf({}, { keyPath });
  expect(site.catalogue().number).toBe(future + 1);
  expect(readFileSync(`${keyPath}.number`, 'utf8')).toContain(`${future + 1}\n`);
});

test('records carry the freshness that the publisher chose', async () => {
  const site = await siteOf({ 'a.txt': '' }, { ttlSeconds: 60, mustRevalidate: true });
  expect(site.catalogue().get('/a.txt')).toMatchObject({ ttlSeconds: 60, mustRevalidate: true });
});
