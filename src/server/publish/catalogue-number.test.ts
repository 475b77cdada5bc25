import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderOf, siteOf, writeFiles } from '../fixtures/test-site.ts';

async function numberOf(options) {
  const site = await siteOf({}, options);
  const { number } = JSON.parse((await site.get('/hopcache/catalogue.json')).text).content;
  await site.close();
  return number;
}

test('the same files keep their number, after a restart and on a second machine', async () => {
  const folder = folderOf({ 'index.html': 'Home', 'talks/a.txt': 'Kelp' });
  const [keyPath, copy] = [join(folderOf(), 'key.pem'), join(folderOf(), 'key.pem')];
  const first = await numberOf({ folder, keyPath });
  fs.copyFileSync(keyPath, copy);
  expect(await numberOf({ folder, keyPath })).toBe(first);
  expect(await numberOf({ folder, keyPath: copy })).toBe(first);

  const shorter = await numberOf({ folder, keyPath, ttlSeconds: 5 });
  expect(shorter).toBeGreaterThan(first);
  expect(await numberOf({ folder, keyPath, ttlSeconds: 5 })).toBe(shorter);
  writeFiles(folder, { 'talks/a.txt': 'Older' });
  fs.utimesSync(join(folder, 'talks/a.txt'), 1, 1);
  expect(await numberOf({ folder, keyPath, ttlSeconds: 5 })).toBeGreaterThan(shorter);
});
