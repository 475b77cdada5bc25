import { expect, test, type Tab } from '../src/testing/index.ts';
import { html, noise, png, sha256 } from './fixtures/files.ts';

const parts = Object.fromEntries([...'abc'].map((name) => [`${name}.bin`, noise(40_000, name)]));
const files = {
  'index.html': html('Home', '<img src="logo.png" alt="">'),
  'logo.png': png(4, 4, [0, 0, 0]),
  ...parts,
};

const spoilBlocksOf = (tab: Tab, path: string) =>
  tab.page.evaluate(async (path) => {
    const opening = indexedDB.open('hopcache /');
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const transaction = opening.result.transaction('blocks', 'readwrite');
    const walk = transaction.objectStore('blocks').openCursor(IDBKeyRange.lowerBound([path]));
    walk.onsuccess = () => walk.result.update(new ArrayBuffer(walk.result.value.byteLength));
    await new Promise((resolve) => (transaction.oncomplete = resolve));
  }, path);

test('the first visit is kept with no second download, and survives a browser restart', async ({
  serve,
}) => {
  const site = await serve(files);
  const a = await site.visitor('a', { persistent: true });
  await a.waitUntilStored('/', '/logo.png');
  expect(site.requests()).toEqual(['/', '/logo.png']);
  await a.read('/a.bin');
  await site.kill();

  expect(await a.restart()).toMatchObject({ status: 200, detail: 'local' });
  expect(await a.fetch('/a.bin')).toMatchObject({
    detail: 'local',
    sha256: sha256(parts['a.bin']),
  });
  expect(await a.status()).toMatchObject({ stored: { documents: 3 }, unavailable: null });
});

test('the budget comes from the quota, and a full store evicts what is large and little used @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  const { quota } = await a.page.evaluate(() => navigator.storage.estimate());
  const { budgetBytes } = (await a.status()).stored;
  expect(budgetBytes).toBeGreaterThan(10_000_000);
  expect(budgetBytes).toBeLessThanOrEqual(quota / 2);

  // Copies next door would count too.
  await a.context.close();
  await site.restart({ settings: { storeBytes: 100_000 } });
  const b = await site.visitor('b');
  await b.read('/a.bin', '/b.bin');
  await b.read('/a.bin', '/c.bin');
  await expect.poll(() => b.stored()).toEqual(['/', '/a.bin', '/c.bin', '/logo.png']);
  await b.waitForStatus({ stored: { documents: 4, budgetBytes: 100_000 } });
});

test('a spoiled block is never served, and the document is fetched again', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await a.read('/a.bin');
  await spoilBlocksOf(a, '/a.bin');
  const right = { sha256: sha256(parts['a.bin']) };
  expect(await a.fetch('/a.bin')).toMatchObject({ detail: 'origin', ...right });
  await expect.poll(() => a.fetch('/a.bin')).toMatchObject({ detail: 'local', ...right });
});
