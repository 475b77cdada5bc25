import { freePort, NO_REDIS, TestRedis } from '../signaling/test-redis.ts';
import { expect } from '../src/testing/index.ts';
import { violations } from './fixtures/accessibility.ts';
import { html } from './fixtures/files.ts';
import { keptBy, STEADY, test } from './fixtures/routes.ts';

const files = {
  'index.html': html('Home', '<a href="/map.html">Map</a>'),
  'map.html': html('Map'),
  'note.txt': 'x'.repeat(5000),
};

test('visitors on different instances link, and keep their link as Redis and an instance die', async ({
  desk,
  visit,
}) => {
  test.skip(NO_REDIS !== undefined, NO_REDIS);
  const redis = await new TestRedis().start();
  try {
    await desk.write(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`site/${name}`, text])),
    );
    const [firstPort, second] = [
      String(await freePort()),
      await desk.start('signal', '--redis', redis.url),
    ];
    const urls = ['--signal', `ws://localhost:${firstPort}`, '--signal', second.url.href];
    const site = await desk.start('serve', 'site', ...urls, ...STEADY);
    const health = async ({ url }: typeof site) =>
      (await fetch(`http://${url.host}/hopcache/health`)).json();
    const a = await visit('a', site.url);
    await a.waitForStatus({ signaling: true });
    const first = await desk.start('signal', '--port', firstPort, '--redis', redis.url);
    const b = await visit('b', site.url);
    await b.waitForNeighbours(a);
    expect(await Promise.all([first, second].map(health))).toMatchObject(
      Array(2).fill({ connections: 1, instances: 2 }),
    );
    await a.page.evaluate(() => {
      const { hopcache } = window;
      const note = async () =>
        (await hopcache.status()).neighbours.length === 0 && (document.title = 'Alone');
      hopcache.addEventListener('change', note);
    });

    await redis.kill();
    await expect.poll(() => health(first)).toMatchObject({ status: 'ok', redis: 'down' });
    await redis.start();
    await expect.poll(() => health(second)).toMatchObject({ redis: 'up' });
    await first.kill();
    await expect.poll(() => health(second)).toMatchObject({ connections: 2 });
    await a.read('/note.txt');
    await site.kill();
    expect(await b.fetch('/note.txt')).toMatchObject({ detail: 'peer', hops: 1 });
    expect(await a.page.title()).toBe('Home');
  } finally {
    await redis.kill();
  }
});

test('the metrics show what peers served, and the kill switch empties an open page and a returning one @long', async ({
  serve,
}) => {
  const site = await serve(files, { originDelayMs: 20_000 });
  const [a, b] = await Promise.all([site.visitor('a', { path: '/?zone=hall' }), site.visitor('b')]);
  await a.read('/note.txt');
  await b.waitForNeighbours(a);
  expect(await b.fetch('/note.txt')).toMatchObject({ detail: 'peer' });
  const metrics = async () => (await fetch(`${site.url}hopcache/metrics`)).text();
  await expect.poll(metrics).toContain('\nhopcache_peer_share 0.5\n');
  expect(await keptBy(a)).toEqual(
    expect.arrayContaining([site.url, 'hopcache /', 'hopcache / zone']),
  );

  await a.follow('Map');
  await a.page.evaluate(() => localStorage.setItem('stars', 'kept'));
  await b.page.goto('about:blank');
  await site.restart({ args: ['--remove'] });
  await expect.poll(() => keptBy(a)).toEqual(['stars']);
  expect(await a.status()).toMatchObject({ unavailable: 'removed', neighbours: [] });
  await b.goto('/');
  await expect.poll(() => keptBy(b)).toEqual([]);
  expect(await b.goto('/map.html')).toMatchObject({ status: 200, detail: undefined });
  await b.waitForStatus({ unavailable: 'removed' });
});

test('the poster is accessible, and prints on one sheet', async ({ desk, page }) => {
  await desk.write({ 'site/index.html': html('Home') });
  const site = await desk.start('serve', 'site', '--public-url', 'https://fair.example.org/');
  expect(site.said()).toMatch(/[█▀▄]{7}[^]*Visitors open https:\/\/fair\.example\.org\//);
  await page.goto(
    `${site.url}hopcache/poster?title=The Harbour Fair and Regatta of 2027&wifi=Harbour&zone=${'hall'.repeat(16)}`,
  );
  expect(await violations(page)).toEqual([]);
  for (const format of ['A4', 'Letter'])
    expect(/\/Count (\d+)/.exec(String(await page.pdf({ format })))?.[1]).toBe('1');
});
