import { expect, test, type Site, type Tab } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { release, tellOnly } from './fixtures/release.ts';
import { CATALOGUE, checkUplink, served, standIn } from './fixtures/stand-in.ts';

const files = { 'index.html': html('Home'), 'room.txt': 'Hall A', 'gone.txt': 'Cancelled' };

const numberOf = (catalogue: string) => JSON.parse(catalogue).content.number;

async function bringCatalogueOnly(site: Site, phone: Tab, catalogue: string) {
  await tellOnly(site, phone, catalogue);
  await phone.waitForStatus({ catalogue: numberOf(catalogue) });
}

test('a correction whose file does not arrive leaves the old one, for this phone alone', async ({
  serve,
}) => {
  const site = await serve(files);
  const [a, b] = await site.chain('a', 'b');
  await a.read('/room.txt', '/gone.txt');
  await a.waitUntilStored('/room.txt', '/gone.txt');
  site.cut({ visitors: [a, b] });
  const catalogue = await release(site, 'Hall Twelve', ['/gone.txt']);
  await bringCatalogueOnly(site, a, catalogue);
  await b.waitForStatus({ catalogue: numberOf(catalogue) });

  expect(await a.fetch('/room.txt')).toMatchObject({ detail: 'stale', text: 'Hall A' });
  const part = await a.fetch('/room.txt', { headers: { range: 'bytes=5-' } });
  expect(part).toMatchObject({ text: 'A', headers: { 'content-range': 'bytes 5-5/6' } });
  expect(await b.fetch('/room.txt')).toMatchObject({ status: 504 });
  await expect(a.fetch('/gone.txt')).rejects.toThrow();
  await a.reload();
  expect(await a.fetch('/room.txt')).toMatchObject({ detail: 'stale', text: 'Hall A' });

  await site.restart();
  site.restore();
  await expect.poll(async () => (await a.fetch('/room.txt')).text).toBe('Hall Twelve');
});

test('pinned documents change over together', async ({ serve }) => {
  const site = await serve({ ...files, 'talk.txt': 'At ten' });
  const a = await site.visitor('a');
  await a.page.evaluate(() => window.hopcache.pin(['/room.txt', '/talk.txt']));
  await a.waitUntilStored('/room.txt', '/talk.txt');
  await a.page.evaluate(() => {
    window.arrived = [];
    window.hopcache.addEventListener('arrived', ({ detail }) => window.arrived.push(detail.path));
  });
  site.cut({ visitors: [a] });
  await site.write({ 'talk.txt': 'At eleven' });
  await expect.poll(() => served(site, '/talk.txt')).toBe('At eleven');
  const catalogue = await release(site, 'Hall Twelve');
  const answers = { [CATALOGUE]: catalogue, '/room.txt': 'Hall Twelve' };
  await standIn(site, a, ({ url }, response) =>
    url in answers ? response.end(answers[url]) : response.destroy(),
  );
  await checkUplink(a);
  await a.waitForStatus({ catalogue: numberOf(catalogue) });
  await a.waitUntilStored('/room.txt');
  const both = async () =>
    (await Promise.all([a.fetch('/room.txt'), a.fetch('/talk.txt')])).map(({ text }) => text);
  expect(await both()).toEqual(['Hall A', 'At ten']);

  answers['/talk.txt'] = 'At eleven';
  await checkUplink(a);
  await a.page.waitForFunction(() => window.arrived.includes('/room.txt'));
  expect(await both()).toEqual(['Hall Twelve', 'At eleven']);
});

test('an origin that drips loses to an old copy, and its file is kept when it has come', async ({
  serve,
}) => {
  const site = await serve(files, { originTimeoutMs: 500 });
  const a = await site.visitor('a');
  await a.read('/room.txt');
  await a.waitUntilStored('/room.txt');
  site.cut({ visitors: [a] });
  const text = 'Hall Twelve. '.repeat(1000);
  const catalogue = await release(site, text);
  let isDripping = true;
  await standIn(site, a, ({ url }, response) => {
    if (url === CATALOGUE) return response.end(catalogue);
    if (url !== '/room.txt') return response.destroy();
    let sent = 0;
    const timer = setInterval(() => {
      if (isDripping) return response.write(text[sent++]);
      clearInterval(timer);
      response.end(text.slice(sent));
    }, 100).unref();
  });
  await checkUplink(a);
  await a.waitForStatus({ catalogue: numberOf(catalogue) });
  expect(await a.fetch('/room.txt')).toMatchObject({ detail: 'stale', text: 'Hall A' });
  isDripping = false;
  await a.waitUntilStored('/room.txt');
  expect(await a.fetch('/room.txt')).toMatchObject({ detail: 'local', text });
});

test('with the store stuck, the origin still answers', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await a.read('/room.txt');
  await a.waitUntilStored('/room.txt');
  await a.page.evaluate(async () => {
    const { name } = (await indexedDB.databases()).find((each) => each.name === 'hopcache /');
    const opening = indexedDB.open(name);
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const stores = [...opening.result.objectStoreNames];
    const store = opening.result.transaction(stores, 'readwrite').objectStore('documents');
    const spin = () => (store.count().onsuccess = spin);
    await new Promise((resolve) => (store.count().onsuccess = () => resolve(spin())));
  });
  expect(await a.fetch('/room.txt')).toMatchObject({ detail: 'origin', text: 'Hall A' });
});
