import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../signaling/test-redis.ts';
import { expect } from '../src/testing/index.ts';
import { test, type Desk } from './fixtures/routes.ts';

const children: ReturnType<typeof spawn>[] = [];
test.afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

/** `vite build`, then `vite preview`, on a copy of an example. */
async function preview(desk: Desk, example: string, files = {}) {
  cpSync(join(import.meta.dirname, '../examples', example), desk.folder, { recursive: true });
  const config = JSON.stringify({ budgets: { prefetchBytes: 0 } });
  await desk.write({
    'package.json': '{"type":"module"}',
    'hopcache.config.json': config,
    ...files,
  });
  desk.install('vite', 'workbox-routing');
  const vite = (...args: string[]) => {
    const child = spawn(process.execPath, ['node_modules/vite/bin/vite.js', ...args], {
      cwd: desk.folder,
      stdio: ['pipe', 'ignore', 'inherit'],
    });
    children.push(child);
    return child;
  };
  expect(await once(vite('build'), 'exit')).toEqual([0, null]);
  const port = await freePort();
  const server = vite('preview', '--host', '127.0.0.1', '--port', String(port));
  const url = `http://127.0.0.1:${port}/`;
  await expect.poll(() => fetch(url).then(({ ok }) => ok, String)).toBe(true);
  return { url, kill: () => (server.kill('SIGKILL'), once(server, 'exit')) };
}

test('the Vite example shares its files, and opens any route with the server dead', async ({
  desk,
  visit,
}) => {
  const server = await preview(desk, 'vite');
  const [a, b] = await Promise.all([visit('a', server.url), visit('b', server.url)]);
  await a.read('/menu.txt');
  await b.waitForNeighbours(a);
  await server.kill();
  expect(await b.fetch('/menu.txt')).toMatchObject({ detail: 'peer', hops: 1 });
  await b.frame.getByRole('button', { name: 'Show the menu' }).click();
  await expect(b.frame.locator('main [role=status]')).toHaveText(
    'Chowder and rye bread. (1 nearby)',
  );
  expect(await b.goto('/stalls/7')).toMatchObject({ status: 200, detail: 'local' });
  await expect(b.frame.getByRole('heading')).toHaveText('Harbour fair');
});

/** Goes before the example's worker, and gives its strategy one more plugin. */
const SPY = `
  const calls = [];
  const path = ({ url }) => new URL(url).pathname;
  const note = (name, result) => async (about) => (calls.push(name + ' ' + path(about.request)), result(about));
  const spy = {
    cacheKeyWillBeUsed: async ({ request }) => request.url.replace('/carte', '/menu.txt'),
    cacheWillUpdate: async ({ request, response }) => (path(request) === '/unkept.txt' ? null : response),
    cachedResponseWillBeUsed: note('use', ({ request, cachedResponse }) => (path(request) === '/live.txt' ? null : cachedResponse)),
    requestWillFetch: note('fetch', ({ request }) => request),
    cacheDidUpdate: note('update', () => undefined),
  };
  registerRoute('/calls', async () => new Response(calls.filter((call) => call.endsWith('.txt')).join()));
`;

test('the Workbox example keeps its own routes, and its strategy honours plugins', async ({
  desk,
  visit,
}) => {
  const worker = readFileSync(join(import.meta.dirname, '../examples/workbox/sw.js'), 'utf8');
  const server = await preview(desk, 'workbox', {
    'sw.js':
      SPY +
      worker.replace('[apologise]', '[apologise, spy]') +
      "registerRoute('/carte', hopcache);",
    'public/live.txt': 'now',
    'public/unkept.txt': 'never',
  });
  const [a, b] = await Promise.all([visit('a', server.url), visit('b', server.url)]);
  expect(await a.page.evaluate(() => navigator.serviceWorker.controller?.scriptURL)).toBe(
    `${server.url}sw.js`,
  );
  expect(await a.fetch('/unkept.txt')).toMatchObject({ text: 'never' });
  await a.read('/menu.txt', '/live.txt');
  expect(await a.fetch('/live.txt')).toMatchObject({ text: 'now', detail: 'origin' });
  expect((await a.fetch('/calls')).text?.split(',')).toEqual([
    ...[
      'fetch /unkept.txt',
      'fetch /menu.txt',
      'update /menu.txt',
      'fetch /live.txt',
      'update /live.txt',
    ],
    ...['use /live.txt', 'fetch /live.txt', 'update /live.txt'],
  ]);
  await b.waitForNeighbours(a);

  await server.kill();
  expect(await b.fetch('/carte')).toMatchObject({
    text: 'Chowder and rye bread.\n',
    detail: 'peer',
  });
  expect(await b.fetch('/unkept.txt')).toMatchObject({ status: 503, text: 'Ask at the desk.' });
  expect(await b.fetch('/greeting')).toMatchObject({ text: 'Hello from the worker.' });
});
