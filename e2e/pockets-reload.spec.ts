import { expect, test, type Site, type Tab } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { keptBy } from './fixtures/routes.ts';

const notes = [1, 2, 3, 4].map((number) => `/${number}.txt`);
const files = {
  'index.html': html('Home'),
  'talk/index.html': html('The talk'),
  ...Object.fromEntries(notes.map((path) => [path.slice(1), path])),
};

const ready = (...tabs: Tab[]) =>
  Promise.all(tabs.map((tab) => tab.waitForStatus({ dormantLinks: 1 })));

/** Each has a browser process of its own. */
async function linkedPair(site: Site) {
  const [a, b] = await Promise.all(
    [...'ab'].map((name) => site.visitor(name, { persistent: true })),
  );
  await Promise.all([a.waitForNeighbours(b), b.waitForNeighbours(a)]);
  return [a, b];
}

test('with no server, a reload finds its way back again and again, and a fetch waits for it', async ({
  serve,
}) => {
  const site = await serve(files);
  const [a, b] = await linkedPair(site);
  await a.read(...notes);
  await b.waitUntilStored('/');
  await site.kill();

  for (const path of notes) {
    await b.waitForNeighbours(a);
    await ready(b);
    const { id } = await b.status();
    await b.reload();
    expect(await b.fetch(path)).toMatchObject({ text: path, detail: 'peer' });
    expect((await b.status()).id).not.toBe(id);
  }
  await test.step('and so does the other end', async () => {
    await expect.poll(async () => (await a.status()).dormantLinks).toBe(1);
    await a.reload();
    await a.waitForNeighbours(b);
  });
});

test('in a full stock with corrupt rows, the one far end that is awake is found @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const [a, b] = await linkedPair(site);
  await a.read('/1.txt');
  await b.waitUntilStored('/');
  await ready(a, b);
  await site.kill();
  // Every copy is newer, and so called earlier, and leads to a port that nobody listens on.
  await b.page.evaluate(
    () =>
      new Promise((done) => {
        indexedDB.open('hopcache connections /').onsuccess = ({ target: { result } }) => {
          const writing = result.transaction('connections', 'readwrite');
          const rows = writing.objectStore('connections');
          rows.getAll().onsuccess = ({ target }) => {
            const [row] = target.result;
            const far = JSON.parse(row.far);
            for (let serial = 1; serial < 64; serial++) {
              const addresses = far.addresses.map(({ host }) => ({ host, port: serial }));
              const asleep = { serial, id: `asleep-${serial}`, madeAt: row.madeAt + serial };
              rows.put({ ...row, ...asleep, far: JSON.stringify({ ...far, addresses }) }, serial);
            }
            rows.put('junk', 100);
            rows.put({ ...row, serial: 101, id: 'damaged', far: '{', certificate: 7 }, 101);
          };
          writing.oncomplete = () => done(result.close());
        };
      }),
  );
  await b.reload();
  const startedAt = performance.now();
  await b.waitForNeighbours(a);
  console.log(
    `The last of 64 linked ${Math.round(performance.now() - startedAt)} ms after a reload.`,
  );
  await b.waitForStatus({ dormantLinks: 64 });
  expect(await b.fetch('/1.txt')).toMatchObject({ detail: 'peer' });
});

test('a page that has used up its 500 connections links again @long', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await a.page.evaluate(() => {
    try {
      for (let made = 0; made < 600; made++) new RTCPeerConnection().close();
    } catch {
      // They count until they are collected.
    }
  });
  const b = await site.visitor('b');
  await b.waitForNeighbours(a);
  await ready(a, b);
});

test('a new tab takes over from a suspended leader, and opens a page that only a neighbour has @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const [a, b] = await linkedPair(site);
  await a.read('/talk/');
  await b.waitUntilStored('/');
  await ready(a, b);
  await site.kill();

  // As iOS does: the tab is hidden, and then runs no more, with no `freeze`.
  await b.page.evaluate(() => {
    Object.defineProperty(document, 'hidden', { value: true });
    document.dispatchEvent(new Event('visibilitychange'));
    return navigator.locks.query();
  });
  const devtools = await b.context.newCDPSession(b.page);
  await devtools.send('Debugger.enable');
  await devtools.send('Debugger.pause');
  const page = await b.context.newPage();
  const startedAt = performance.now();
  await page.goto('/talk/');
  await expect(page).toHaveTitle('The talk');
  console.log(`A new tab showed the page after ${Math.round(performance.now() - startedAt)} ms.`);

  await devtools.send('Debugger.resume');
  await b.waitForStatus({ leader: false });
});

test('a leader that is frozen with no other tab keeps its links @long', async ({ serve }) => {
  const site = await serve(files);
  const [a, b] = await linkedPair(site);
  await a.read('/1.txt');
  await site.kill();
  const { id } = await b.status();
  await b.page.evaluate(() => {
    for (const name of ['freeze', 'resume']) document.dispatchEvent(new Event(name));
  });
  expect(await b.fetch('/1.txt')).toMatchObject({ detail: 'peer' });
  expect(await b.status()).toMatchObject({ id });
});

test('with sharing off, nothing is kept or called, before a reload or after @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const [a, b] = await linkedPair(site);
  await ready(a, b);
  expect(await keptBy(b)).toContain('hopcache connections /');
  await b.page.evaluate(() => window.hopcache.setSharing(false));
  await expect.poll(() => keptBy(b)).not.toContain('hopcache connections /');

  await b.context.addInitScript(() => {
    window.made = 0;
    window.RTCPeerConnection = new Proxy(RTCPeerConnection, {
      construct: (target, given) => (window.made++, new target(...given)),
    });
  });
  await b.reload();
  await site.kill();
  expect((await b.fetch('/1.txt')).status).toBe(504);
  expect(await b.page.evaluate(() => window.made)).toBe(0);
  expect(await b.status()).toMatchObject({ dormantLinks: 0, neighbours: [] });
});
