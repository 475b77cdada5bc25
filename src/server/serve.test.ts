import { once } from 'node:events';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { folderOf, siteOf, writeFiles } from './fixtures/test-site.ts';

test("the worker carries the site's key and settings, and lists what it can precache", async () => {
  const site = await siteOf({}, { settings: { gamma: 2 }, originDelayMs: 10 });
  const worker = await site.get('/hopcache-worker.js');
  const self = { HOPCACHE: undefined };
  runInNewContext(worker.text, { self });
  expect(self.HOPCACHE).toMatchObject({
    site: site.publicKey,
    settings: { gamma: 2 },
    originDelayMs: 10,
    iceServers: [],
    precache: [
      { url: 'hopcache/badge-1a2b.js', revision: null },
      { url: 'hopcache/page.js', revision: expect.any(String) },
    ],
  });
  expect(worker.headers['content-type']).toBe('text/javascript; charset=utf-8');
  const caching = async (path) => (await site.get(path)).headers['cache-control'];
  expect(await caching('/hopcache/page.js')).toBe('no-cache');
  expect(await caching('/hopcache/badge-1a2b.js')).toContain('immutable');
});

test('replicas with one key serve one worker, whatever the order of their settings', async () => {
  const keyPath = join(folderOf(), 'key.pem');
  const one = await siteOf({}, { keyPath, settings: { gamma: 2, hopLimit: 3 } });
  const two = await siteOf({}, { keyPath, settings: { hopLimit: 3, gamma: 2 } });
  const { text } = await one.get('/hopcache-worker.js');
  expect(text).toContain(one.publicKey);
  expect((await two.get('/hopcache-worker.js')).text).toBe(text);
});

test("a file at one of Hopcache's paths is skipped, with a warning", async () => {
  const site = await siteOf({ 'index.html': '', 'hopcache/page.js': 'mine' });
  expect((await site.get('/hopcache/page.js')).text).toBe('// page');
  expect(site.warnings).toEqual([expect.stringContaining('Skipped /hopcache/page.js')]);
});

test('signalling shares the port, and tells terminals of each new catalogue', async () => {
  const site = await siteOf({ 'a.txt': 'one' });
  const socket = new WebSocket(`${site.url}hopcache/signal`);
  const heard = [];
  socket.on('message', (data) => heard.push(JSON.parse(String(data))));
  await once(socket, 'open');
  const terminal = { site: site.publicKey, id: 'terminal', secret: 'x'.repeat(16) };
  socket.send(JSON.stringify({ type: 'join', format: 1, ...terminal }));
  await expect.poll(() => heard.at(-1)?.number).toBe(site.catalogue().number);
  writeFiles(site.folder, { 'a.txt': 'two!' });
  const { number } = await site.refresh();
  await expect.poll(() => heard.at(-1)).toEqual({ type: 'catalogue', number });
  await Promise.all([once(socket, 'close'), site.close()]);
});

test('a port in use is reported before anything is signed, and is free once closed', async () => {
  const first = await siteOf({});
  const port = Number(new URL(first.url).port);
  const onCatalogue = vi.fn();
  await expect(siteOf({}, { port, onCatalogue })).rejects.toMatchObject({ code: 'port-in-use' });
  expect(onCatalogue).not.toHaveBeenCalled();
  await first.close();
  expect((await siteOf({}, { port })).url).toBe(first.url);
});

test.each([
  [{ ttlSeconds: NaN }, 'ttlSeconds cannot be NaN'],
  [{ port: 70_000 }, 'port cannot be 70000'],
  [{ originTimeoutMs: 0 }, 'originTimeoutMs cannot be 0'],
  [{ assetsFolder: join(import.meta.dirname, 'none') }, 'npm run build'],
])('serve refuses %o', async (options, message) => {
  await expect(siteOf({}, options)).rejects.toThrow(message);
});
