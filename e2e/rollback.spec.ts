import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import { expect, type Tab } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { plainHost, STEADY, test, type Desk } from './fixtures/routes.ts';
import { checkUplink } from './fixtures/stand-in.ts';

const room = async (phone: Tab) => (await phone.fetch('/room.txt')).text;

/** A host for each of two releases. It goes by dates alone, so it calls an older file unchanged. */
async function twoReleases(desk: Desk): Promise<Record<'good' | 'bad', RequestListener>> {
  const signal = await desk.start('signal');
  const build = async (name: string, date: string): Promise<RequestListener> => {
    await desk.write({ 'site/index.html': html('Home'), 'site/room.txt': name });
    const flags = ['--ttl', '2', '--signal', signal.url.origin, ...STEADY];
    await desk.run(['build', 'site', '--out', name, ...flags]);
    const serve = plainHost(join(desk.folder, name));
    return (request, response) => {
      response.setHeader('cache-control', 'no-cache');
      if (!request.url.includes('catalogue')) return serve(request, response);
      response.setHeader('last-modified', date);
      const isUnchanged = Date.parse(request.headers['if-modified-since']) >= Date.parse(date);
      if (isUnchanged) response.writeHead(304).end();
      else serve(request, response);
    };
  };
  return {
    good: await build('good', 'Mon, 01 Jun 2026 10:00:00 GMT'),
    bad: await build('bad', 'Mon, 01 Jun 2026 11:00:00 GMT'),
  };
}

test('after a rollback a visitor sees what the host serves, and no neighbour undoes that', async ({
  desk,
  origin,
  visit,
}) => {
  const { good, bad } = await twoReleases(desk);
  let serve = bad;
  const host = await origin((request, response) => serve(request, response));
  const [a, b] = await Promise.all([visit('a', host.url), visit('b', host.url)]);
  expect([await room(a), await room(b)]).toEqual(['bad', 'bad']);
  await a.waitForNeighbours(b);
  const withdrawn = (await a.status()).catalogue;
  await b.context.route('**/catalogue.json*', (route) => route.abort());

  serve = good;
  await expect.poll(() => room(a)).toBe('good');
  await expect.poll(async () => (await a.status()).catalogue).toBeLessThan(withdrawn);
  await a.reload();
  await a.waitForNeighbours(b);
  await host.close();
  expect(await room(a)).toBe('good');
  expect((await b.status()).catalogue).toBe(withdrawn);
  expect((await a.status()).catalogue).toBeLessThan(withdrawn);
});

test('a CDN that lags brings no old release back', async ({ desk, origin, visit }) => {
  const { good: older, bad: newer } = await twoReleases(desk);
  let isLagging = false;
  let passed = 0;
  const host = await origin((request, response) => {
    const isPast = request.url.includes('?');
    if (isLagging && isPast) passed++;
    (isLagging && !isPast ? older : newer)(request, response);
  });
  const a = await visit('a', host.url);
  expect(await room(a)).toBe('bad');
  await a.waitUntilStored('/room.txt');
  isLagging = true;
  const seen = new Set();
  await expect
    .poll(async () => (await checkUplink(a), seen.add(await room(a)), passed), { intervals: [200] })
    .toBeGreaterThan(1);
  expect([...seen]).toEqual(['bad']);
});

test('staging and production stay apart, unless the publisher names them as one', async ({
  desk,
  origin,
  visit,
}) => {
  const signal = await desk.start('signal');
  const hostOf = (name: string) => origin(plainHost(join(desk.folder, name)));
  const [bare, www, staging] = await Promise.all(['live', 'live', 'staging'].map(hostOf));
  for (const name of ['live', 'staging']) {
    await desk.write({ 'site/index.html': html('Home'), 'site/room.txt': name });
    const named = [bare, www].flatMap(({ url }) => ['--site-address', String(url)]);
    await desk.run([
      'build',
      'site',
      '--out',
      name,
      '--signal',
      signal.url.origin,
      ...named,
      ...STEADY,
    ]);
  }
  const testers = await Promise.all([visit('t1', staging.url), visit('t2', staging.url)]);
  const [a, b] = await Promise.all([visit('a', bare.url), visit('b', www.url)]);
  await a.waitForNeighbours(b);
  await testers[0].waitForNeighbours(testers[1]);
  await expect.poll(async () => (await a.status()).reach.seen).toBeGreaterThanOrEqual(2);
  expect(await Promise.all([a, b, ...testers].map(room))).toEqual([
    'live',
    'live',
    'staging',
    'staging',
  ]);
  expect((await a.status()).catalogue).toBeLessThan((await testers[0].status()).catalogue);
  expect((await a.status()).neighbours).toEqual([(await b.status()).id]);
});
