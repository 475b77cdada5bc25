import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { test } from './fixtures/routes.ts';

test('a page that a router has shown is kept, so that its address opens offline', async ({
  serve,
}) => {
  const router = `<button onclick="history.pushState(0, '', '/talks')">Talks</button>`;
  const site = await serve({
    'index.html': html('Home', router),
    'talks/index.html': html('Talks'),
  });
  const a = await site.visitor('a');
  await a.frame.getByRole('button', { name: 'Talks' }).click();
  await a.waitUntilStored('/talks/');
  await site.kill();
  expect(await a.goto('/talks')).toMatchObject({ status: 200, detail: 'local' });
});

test('in a single-page app, a plain link takes the tab online, and keeps the links in an outage', async ({
  serve,
}) => {
  const app = {
    'index.html': html('App', '<a href="/one">One</a> <a href="/two">Two</a>'),
    'menu.txt': 'Soup',
  };
  const site = await serve(app, { frame: false, args: ['--fallback', '/'] });
  const [a, b] = await site.visitors('a', 'b');
  await a.read('/menu.txt');
  await b.waitForNeighbours(a);
  await b.waitForStatus({ signaling: true, uplink: true });
  await b.follow('One');
  expect(b.frame).toBe(b.page.mainFrame());
  await b.waitForNeighbours(a);
  await b.waitUntilStored('/');
  await expect(b.page.locator('hopcache-badge .pill')).toHaveText('1 nearby');
  const { id } = await b.status();

  await site.kill();
  await expect(b.page.locator('hopcache-badge .pill')).toContainText('Can’t reach website');
  expect(await b.follow('Two')).toMatchObject({ status: 200 });
  await expect(b.page).toHaveURL(/\/two$/);
  expect(b.frame).not.toBe(b.page.mainFrame());
  expect(await b.status()).toMatchObject({ id, neighbours: [(await a.status()).id] });
  expect(await b.fetch('/menu.txt')).toMatchObject({ text: 'Soup', detail: 'peer' });
});

const REGISTER = `<script>addEventListener('load', () => navigator.serviceWorker.register('/sw.js'))</script>`;
const OWN_WORKER = `
  addEventListener('install', () => skipWaiting());
  addEventListener('activate', () => clients.claim());
  addEventListener('fetch', (event) => event.request.url.endsWith('/own') && event.respondWith(new Response('Own')));`;

test("Hopcache gives way to a site's own worker and says so, until that one is no longer served", async ({
  serve,
}) => {
  const site = await serve({ 'index.html': html('Home', REGISTER), 'sw.js': OWN_WORKER });
  const a = await site.visitor('a');
  for (let visits = 0; visits < 2; visits++) {
    await a.waitForStatus({ unavailable: 'other-worker' });
    await expect(a.page.locator('hopcache-badge .pill')).toHaveText('Sharing off');
    await expect.poll(async () => (await a.fetch('/own')).text).toBe('Own');
    await a.reload();
  }
  await site.write({ 'index.html': html('Later') });
  rmSync(join(site.folder, 'sw.js'));
  await site.restart();
  await a.reload();
  await a.waitForStatus({ unavailable: null, leader: true });
});

test("one line puts Hopcache into a site's own worker, whose routes come first", async ({
  serve,
}) => {
  const worker = `importScripts('hopcache/sw.js');${OWN_WORKER}`;
  const site = await serve({
    'index.html': html('Home', REGISTER),
    'sw.js': worker,
    own: 'Signed',
    'menu.txt': 'Soup',
  });
  const [a, b] = await site.visitors('a', 'b');
  await a.read('/menu.txt');
  await b.waitForNeighbours(a);
  await site.kill();
  expect(await b.fetch('/menu.txt')).toMatchObject({ text: 'Soup', detail: 'peer' });
  expect(await b.fetch('/own')).toMatchObject({ text: 'Own' });
});
