import { spawn, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '../src/testing/index.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { STEADY, test } from './fixtures/routes.ts';

test('a seed takes the whole site, follows a correction, and serves it after a restart with the origin dead', async ({
  desk,
  visit,
}) => {
  const film = noise(3e6);
  await desk.write({
    'site/index.html': html('Home'),
    'site/film.webm': film,
    'site/note.txt': 'Hall A',
    'site/gone.txt': '',
  });
  const signal = await desk.start('signal');
  const site = await desk.start(
    'serve',
    'site',
    '--signal',
    'self',
    '--signal',
    signal.url.href,
    ...STEADY,
  );
  const first = await desk.start('seed', site.url.href);
  expect(first.said()).toContain('Holding 4 documents (3 MB)');
  const a = await visit('a', site.url);
  await desk.write({ 'site/note.txt': 'Hall B', 'site/new.txt': 'Tea at four.' });
  await expect.poll(first.said).toContain('Holding 5 documents');
  await expect.poll(async () => (await a.status()).neighbours).toHaveLength(1);
  await expect
    .poll(() => a.page.evaluate(async () => (await window.hopcache.holding(['/*'])).totalDocuments))
    .toBe(5);

  await site.kill();
  expect(await a.fetch('/note.txt')).toMatchObject({ text: 'Hall B', detail: 'peer', hops: 1 });
  expect(await first.kill('SIGTERM')).toBe(0);
  await a.waitForStatus({ neighbours: [] });
  const second = await desk.start('seed', site.url.href);
  expect(second.said()).toMatch(/Holding 5 documents .* The origin does not answer/);
  await expect.poll(async () => (await a.status()).neighbours, { timeout: 30_000 }).toHaveLength(1);
  expect(await a.fetch('/film.webm')).toMatchObject({ sha256: sha256(film), detail: 'peer' });
  expect(await a.fetch('/new.txt')).toMatchObject({ text: 'Tea at four.', detail: 'peer' });
});

test("a seed keeps a retired asset, and links to a visitor's next tab with no server @long", async ({
  desk,
  visit,
}) => {
  const OLD = 'app-B7x_kQ2d.js';
  await desk.write({ 'site/index.html': html('Home'), [`site/${OLD}`]: 'export default 1' });
  const site = await desk.start('serve', 'site', ...STEADY);
  const seed = await desk.start('seed', site.url.href);
  const a = await visit('a', site.url);
  const { catalogue } = await a.status();
  await expect.poll(async () => (await a.status()).neighbours).toHaveLength(1);
  rmSync(join(desk.folder, 'site', OLD));
  await desk.write({ 'site/note.txt': 'Hall A', 'site/map.txt': 'North' });
  await expect.poll(seed.said).toContain('Holding 4 documents');
  await expect.poll(async () => (await a.status()).catalogue).toBeGreaterThan(catalogue);
  await a.waitUntilStored('/');
  await site.kill();
  expect(await a.fetch(`/${OLD}`)).toMatchObject({ status: 200, detail: 'peer' });

  const next = await a.newTab(site.url.href);
  await next.waitForStatus({ standbyLinks: 1 });
  await a.page.close();
  await next.waitForStatus({ leader: true });
  await expect.poll(() => next.fetch('/note.txt')).toMatchObject({ text: 'Hall A', hops: 1 });
});

test('a seed of a live site holds what its links lead to @long', async ({
  desk,
  origin,
  visit,
}) => {
  const pages: Record<string, string> = {
    '/': '<a href="/days?n=1">One</a>',
    '/days?n=1': '<a href="map">Map</a>',
    '/map': '',
  };
  const site = await origin(({ url = '' }, response) => {
    response
      .writeHead(200, { 'content-type': 'text/html', 'cache-control': 'max-age=300' })
      .end(html(url, pages[url]));
  });
  const proxy = await desk.start('serve', site.url);
  const [seed, a] = await Promise.all([
    desk.start('seed', proxy.url.href, '--store', join(desk.folder, 'box')),
    visit('a', proxy.url),
  ]);
  expect(seed.said()).toContain('Holding 3 documents');
  await expect.poll(async () => (await a.status()).neighbours).toHaveLength(1);
  await Promise.all([proxy.kill(), site.close()]);
  expect(await a.fetch('/map')).toMatchObject({ status: 200, detail: 'peer' });
});

test('on a Wi-Fi that keeps its users apart, phones share through coturn @long', async ({
  serve,
  stack,
  phone,
  desk,
}) => {
  test.skip(
    Boolean(spawnSync('turnserver', ['--version']).error) && !process.env.CI,
    'coturn is not installed.',
  );
  // The router answers each phone, and forwards nothing between them.
  const [router, one, other] = await Promise.all([stack(), stack(), stack()]);
  for (const [at, each] of [one, other].entries()) {
    each.wire(`wifi${at}`, `192.168.4.${at + 2}/24`, router, '192.168.4.1/32');
    router.ip(`route add 192.168.4.${at + 2} dev wifi${at}`);
    each.ip('route add default via 192.168.4.1');
  }
  const settings = [
    'listening-ip=192.168.4.1',
    'realm=hall',
    'lt-cred-mech',
    'user=guest:tide',
    'no-tls',
    'no-dtls',
    'no-cli',
  ];
  const places = ['log-file=stdout', `pidfile=${desk.folder}/pid`, `db=${desk.folder}/db`];
  const [command, ...args] = [
    ...router.prefix,
    'turnserver',
    '-n',
    '-v',
    ...[...settings, ...places].map((each) => `--${each}`),
  ];
  const turn = spawn(command, args);
  let log = '';
  turn.stdout.on('data', (text) => (log += text));
  try {
    const files = { 'index.html': html('Home'), 'note.txt': 'Bring a cup.' };
    const site = await serve(files, { args: ['--ice', 'turn:guest:tide@192.168.4.1:3478'] });
    const [a, b] = await Promise.all([phone('a', site, one), phone('b', site, other)]);
    await a.read('/note.txt');
    await b.waitForNeighbours(a);
    await site.kill();
    expect(await b.fetch('/note.txt')).toMatchObject({
      text: 'Bring a cup.',
      detail: 'peer',
      hops: 1,
    });
    expect(log).toContain('ALLOCATE processed, success');
    // The relay was the only way.
    turn.kill('SIGKILL');
    await b.waitForStatus({ neighbours: [] });
  } finally {
    turn.kill('SIGKILL');
  }
});
