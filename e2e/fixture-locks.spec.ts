import { expect, test } from './fixtures/hall.ts';

const FILES = {
  'index.html': '<h1>Home</h1>',
  'b.html': '<!doctype html><title>B</title><h1>B</h1>',
  'a.txt': 'A',
};

/** Runs in the page. It writes at once, to a place that outlasts the page. */
function noteEvents() {
  if (window !== top || location.protocol !== 'http:') return;
  const note = (what: string) => localStorage.setItem('seen', `${localStorage.seen ?? ''} ${what}`);
  document.addEventListener('visibilitychange', () => note(document.visibilityState));
  addEventListener('pagehide', () => note('pagehide'));
}

test('a locked phone is silent and holds nothing up; a discarded one keeps its store @long', async ({
  serve,
  hall,
}) => {
  const site = await serve(FILES);
  const [a, b] = await Promise.all([
    hall.phone('a', site, { path: '/b.html', initScripts: [noteEvents] }),
    hall.phone('b', site),
  ]);
  const seen = () => a.page.evaluate(() => localStorage.seen.trim());
  await a.waitForNeighbours(b);
  await a.read('/a.txt', '/b.html');
  b.wifi.limit(1e6);
  site.cut({ only: 'http' });
  expect(await b.fetch('/a.txt')).toComeFrom('peer');
  b.wifi.limit();

  await a.lock();
  await expect(a.status()).rejects.toThrow('a is locked');
  await site.moveClock(1);
  await site.partition([a]);
  await site.heal();
  await b.waitForNeighbours();
  a.wifi.changeAddress();
  await a.unlock();
  expect(await seen()).toBe('hidden visible');
  await a.waitForNeighbours(b);

  await site.kill();
  const first = await a.status();
  await a.discard();
  expect((await a.status()).id).not.toBe(first.id);
  expect(await seen()).toBe('hidden visible');
  await a.lock();
  await a.discard();
  await a.unlock();
  expect(await seen()).not.toContain('pagehide');
  await expect(a.frame.getByRole('heading')).toHaveText('B');
  expect(await a.fetch('/a.txt')).toComeFrom('local');
  // The tear-down must cope with this.
  await a.lock();
});

test('a visitor who shares a browser cannot be locked @long', async ({ serve }) => {
  const a = await (await serve(FILES)).visitor('a');
  await expect(a.lock()).rejects.toThrow('persistent: true');
  await expect(a.discard()).rejects.toThrow('persistent: true');
});

test('a dormant connection opens only within range, and outlasts a parting @long', async ({
  serve,
}) => {
  const site = await serve(FILES);
  const [a, b, c] = await site.chain('a', 'b', 'c');
  // The ends of the chain make theirs through the middle.
  for (const visitor of [a, b, c]) await visitor.waitForStatus({ dormantLinks: 2 });
  await a.read('/a.txt');
  await site.kill();
  const wake = () => c.page.evaluate(() => dispatchEvent(new Event('online')));

  await site.separate(b, c);
  await c.waitForNeighbours();
  await wake();
  // A request waits for the calls that are under way.
  expect((await c.fetch('/a.txt')).status).toBe(504);
  await c.waitForStatus({ neighbours: [], dormantLinks: 2 });

  await site.bringTogether(a, c);
  await wake();
  await c.waitForNeighbours(a);
  expect(await c.fetch('/a.txt')).toComeFrom('peer', { hops: 1 });

  await site.bringTogether(b, c);
  await wake();
  await c.waitForNeighbours(a, b);
});
