import { spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { expect, test, type Tab } from '../src/testing/index.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { checkUplink } from './fixtures/stand-in.ts';

const big = noise(12_000_000);
const files = { 'index.html': html('Home'), 'a.txt': 'A', 'b.txt': 'B' };

/** Runs `work` in the page, with a transaction on all of the store. */
const inStore = (tab: Tab, work: string) =>
  tab.page.evaluate(`new Promise((done) => {
    indexedDB.open('hopcache /').onsuccess = ({ target: { result } }) => {
      const all = result.transaction([...result.objectStoreNames], 'readwrite');
      const outcome = (${work})((name) => all.objectStore(name));
      all.oncomplete = () => { result.close(); done(outcome?.result); };
    };
  })`);

test('with the quota full, the site loads, and nothing stored or unsent is lost', async ({
  serve,
}) => {
  const site = await serve({ ...files, 'big.bin': big });
  // Chromium measures the free space at a site's first write, so the quota is set before that.
  const a = await site.visitor('a', { path: '/b.txt' });
  const session = await a.context.newCDPSession(a.page);
  await session.send('Storage.overrideQuotaForOrigin', {
    origin: new URL(site.url).origin,
    quotaSize: 5e6,
  });
  await a.goto('/');
  expect((await a.status()).stored.budgetBytes, 'the write must be tried').toBeGreaterThan(
    big.length,
  );
  await a.read('/a.txt');
  await a.page.evaluate(
    (code) => window.hopcache.enrol(code),
    await site.delegate((await a.page.evaluate(() => window.hopcache.staff())).key),
  );
  site.cut();
  await a.page.evaluate(() =>
    window.hopcache.publish({ topic: 'announcement', content: 'Hall B' }),
  );
  await a.reload();
  expect(await a.page.evaluate(() => window.hopcache.bulletins())).toMatchObject([
    { content: 'Hall B', isSent: false },
  ]);
  site.restore();
  for (let time = 0; time < 2; time++)
    expect(await a.fetch('/big.bin')).toMatchObject({ sha256: sha256(big), detail: 'origin' });
  await site.kill();
  expect(await a.fetch('/a.txt')).toMatchObject({ text: 'A' });
  expect(await a.stored()).not.toContain('/big.bin');
});

test('a browser that is killed in the middle of a write keeps what was whole, and no more @long', async ({
  serve,
}) => {
  test.skip(process.platform === 'win32', 'It takes pkill.');
  const site = await serve({ ...files, 'big.bin': big });
  const a = await site.visitor('a', { persistent: true });
  await a.read('/a.txt');
  // A browser writes its list of workers to disk in its own time.
  await a.restart();
  site.throttle({ bitsPerSecond: 8e6 });
  a.fetch('/big.bin').catch(() => undefined);
  await expect.poll(() => inStore(a, `(store) => store('drafts').count()`)).toBe(1);
  const closed = new Promise((resolve) => a.context.once('close', resolve));
  spawnSync('pkill', ['-KILL', '-f', `${dirname(site.keyPath)}/profiles`]);
  await closed;

  site.cut();
  expect(await a.restart()).toComeFrom('local');
  expect(await a.stored()).toEqual(['/', '/a.txt']);
  expect((await a.fetch('/big.bin')).status).toBe(504);
  site.restore();
  expect(await a.fetch('/big.bin')).toMatchObject({ sha256: sha256(big) });
});

test('corrupt rows cost only themselves', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a', { persistent: true });
  await a.read('/a.txt', '/b.txt');
  await inStore(
    a,
    `(store) => {
      store('documents').put({ record: null }, '/a.txt');
      store('catalogues').openCursor().onsuccess = ({ target }) => target.result.update('junk');
    }`,
  );
  await a.restart();
  await expect.poll(() => a.fetch('/b.txt')).toMatchObject({ text: 'B', detail: 'local' });
  expect(await a.fetch('/a.txt')).toMatchObject({ text: 'A', detail: 'origin' });
  expect(await a.status()).toMatchObject({ unavailable: null });
  await a.waitUntilStored('/a.txt');
});

test('storage that is cleared under a page fills again, pins first @long', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await a.page.evaluate(() => window.hopcache.pin(['/a.txt']));
  await a.read('/a.txt', '/b.txt');
  const session = await a.context.newCDPSession(a.page);
  await session.send('Storage.clearDataForOrigin', {
    origin: new URL(site.url).origin,
    storageTypes: 'indexeddb',
  });
  await expect.poll(() => a.stored()).toEqual(['/a.txt']);
  await a.waitForStatus({ stored: { documents: 1 } });
  expect(
    await inStore(a, `(store) => store('catalogues').count(IDBKeyRange.upperBound('~'))`),
  ).toBe(1);
  expect(await a.fetch('/b.txt')).toMatchObject({ text: 'B', detail: 'origin' });
});

test('a new worker takes over with no reload and no loss, and an old tab outlives a newer database', async ({
  serve,
}) => {
  const site = await serve(files);
  const [a, b] = await site.chain('a', 'b');
  await a.read('/a.txt');
  const loadedAt = () => a.page.evaluate(() => performance.timeOrigin);
  const before = await loadedAt();
  const { id, neighbours } = await a.status();
  await site.restart({ originTimeoutMs: 5000, settings: { prefetchBytes: 1 } });
  await a.page.evaluate(async () => {
    const changed = new Promise(
      (resolve) => (navigator.serviceWorker.oncontrollerchange = resolve),
    );
    await (await navigator.serviceWorker.ready).update();
    await changed;
  });
  await checkUplink(b);
  expect(await a.fetch('/a.txt')).toComeFrom('local');
  site.cut();
  await expect.poll(() => b.fetch('/a.txt')).toMatchObject({ text: 'A', detail: 'peer' });
  expect(await a.status()).toMatchObject({ id, neighbours });
  site.restore();

  // As a later release would. It does not open unless this release lets go.
  await a.page.evaluate(() =>
    new Promise((resolve) => (indexedDB.open('hopcache /', 99).onsuccess = resolve)).then(
      () => undefined,
    ),
  );
  for (const name of 'ab')
    expect(await a.fetch(`/${name}.txt`)).toMatchObject({ text: name.toUpperCase() });
  expect(await a.stored()).toEqual(expect.arrayContaining(['/', '/a.txt']));
  expect(await loadedAt()).toBe(before);
});
