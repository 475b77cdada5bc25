import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type Tab } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { plainHost, STEADY, test, type Desk } from './fixtures/routes.ts';
import { checkUplink } from './fixtures/stand-in.ts';

const NOTES = 600;
const numberOf = async (tab: Tab) => (await tab.status()).catalogue;
const untilWhole = (tab: Tab, after = 0) =>
  expect.poll(() => numberOf(tab), { timeout: 30_000 }).toBeGreaterThan(after);

/** A static host of a site whose catalogue comes in parts. It notes what it is asked for. */
async function largeSite(desk: Desk, origin) {
  const signal = await desk.start('signal');
  const notes = Array.from({ length: NOTES }, (_, at) => [`site/notes/${at}.txt`, `Note ${at}`]);
  await desk.write({
    'site/index.html': html('Home'),
    'site/app-B7x_kQ2d.js': '',
    ...Object.fromEntries(notes),
  });
  const build = () =>
    desk.run(['build', 'site', '--out', 'public', '--signal', signal.url.origin, ...STEADY]);
  await build();
  const files = plainHost(join(desk.folder, 'public'));
  const site = { asked: [] as string[], refuses: /^$/, build, url: '' };
  const host = await origin((request, response) => {
    site.asked.push(request.url);
    if (site.refuses.test(request.url)) response.destroy();
    else files(request, response);
  });
  return Object.assign(site, { url: host.url });
}

test('a correction to a large site costs its head and the parts that changed @long', async ({
  desk,
  origin,
  visit,
}) => {
  const site = await largeSite(desk, origin);
  const a = await visit('a', site.url);
  await a.read('/notes/1.txt', '/notes/300.txt', '/notes/599.txt', '/app-B7x_kQ2d.js');
  await untilWhole(a);
  await a.waitUntilStored(
    '/',
    '/notes/1.txt',
    '/notes/300.txt',
    '/notes/599.txt',
    '/app-B7x_kQ2d.js',
  );
  const first = await numberOf(a);

  await desk.write({ 'site/notes/300.txt': 'Moved' });
  for (const name of ['notes/599.txt', 'app-B7x_kQ2d.js']) rmSync(join(desk.folder, 'site', name));
  await site.build();
  expect(site.asked).not.toContain('/hopcache/catalogue.json');
  site.asked.length = 0;
  await checkUplink(a);
  await untilWhole(a, first);
  expect(site.asked).not.toContain('/hopcache/catalogue.json');
  expect(site.asked.filter((url) => url.includes('/parts/'))).toHaveLength(3);

  site.refuses = /./;
  await a.reload();
  expect(await a.fetch('/notes/1.txt')).toMatchObject({ text: 'Note 1', detail: 'local' });
  expect(await a.fetch('/notes/300.txt')).toMatchObject({ text: 'Note 300', detail: 'stale' });
  expect(await a.fetch('/app-B7x_kQ2d.js')).toMatchObject({ status: 200, detail: 'local' });
  await expect(a.fetch('/notes/599.txt')).rejects.toThrow('Failed to fetch');
  site.refuses = /^$/;
  await checkUplink(a);
  await expect.poll(async () => (await a.fetch('/notes/300.txt')).text).toBe('Moved');
});

test('with no part to be had the site works, and a neighbour brings them all @long', async ({
  desk,
  origin,
  visit,
}) => {
  const site = await largeSite(desk, origin);
  site.refuses = /parts/;
  const a = await visit('a', site.url);
  expect(await a.fetch('/notes/7.txt')).toMatchObject({ text: 'Note 7', detail: 'origin' });
  expect(await numberOf(a)).toBe(0);
  site.refuses = /^$/;
  await checkUplink(a);
  await untilWhole(a);
  await a.read('/notes/7.txt');
  await a.waitUntilStored('/notes/7.txt');

  site.refuses = /parts|notes/;
  const b = await visit('b', site.url);
  await untilWhole(b);
  await expect
    .poll(() => b.fetch('/notes/7.txt'))
    .toMatchObject({ text: 'Note 7', detail: 'peer' });
  await b.waitUntilStored('/notes/7.txt');
  await a.leave();
  site.refuses = /./;
  expect(await b.fetch('/notes/7.txt')).toMatchObject({ detail: 'local' });
});

test('a site that grows into parts keeps what its visitors have stored @long', async ({
  serve,
}) => {
  const site = await serve(
    { 'index.html': html('Home'), 'map.txt': 'North' },
    { settings: { prefetchBytes: 0 } },
  );
  const a = await site.visitor('a');
  await a.read('/map.txt');
  await site.write(
    Object.fromEntries(Array.from({ length: NOTES }, (_, at) => [`notes/${at}.txt`, 'Note'])),
  );
  const listed = async () =>
    (await a.page.evaluate(() => window.hopcache.holding(['/notes/*']))).totalDocuments;
  await expect.poll(listed).toBe(NOTES);
  await site.kill();
  await a.reload();
  expect(await a.fetch('/map.txt')).toMatchObject({ text: 'North', detail: 'local' });
  expect(await listed()).toBe(NOTES);
});
