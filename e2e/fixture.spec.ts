import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, test } from '../src/testing/index.ts';

const FILES = { 'index.html': '<h1>Home</h1>', 'a.txt': 'A', 'b.txt': 'B', 'c.txt': 'C' };

test('positions decide the links, and a walk changes them with no server', async ({ serve }) => {
  const site = await serve(FILES);
  const [a, b, c] = await site.crowd(3);
  await site.place({ v0: [0, 0], v1: [8, 0], v2: [16, 0] }, 10);
  await a.read('/a.txt', '/b.txt', '/c.txt');
  await site.kill();
  expect(await c.fetch('/a.txt')).toComeFrom('peer', { hops: 2 });

  await site.place({ v2: [-6, 8] });
  await c.waitForNeighbours(a);
  expect(await c.fetch('/b.txt')).toComeFrom('peer', { hops: 1 });

  await site.partition([a]);
  await b.waitForNeighbours();
  const lost = await b.fetch('/c.txt');
  expect(lost.status).toBe(504);
  expect(() => expect(lost).toComeFrom('peer', { hops: 1 })).toThrow('from peer, over 1 hop. It');
  await site.heal();
  expect(await b.fetch('/c.txt')).toComeFrom('peer', { hops: 1 });
});

test('a moved clock expires copies, in later pages too', async ({ serve }) => {
  const site = await serve(FILES, { ttl: 3600 });
  const a = await site.visitor('a');
  await a.read('/a.txt');
  site.cut();
  await site.moveClock(3000);
  expect(await a.fetch('/a.txt')).toComeFrom('local');
  await site.moveClock(1000);
  await a.reload();
  expect(await a.fetch('/a.txt')).toComeFrom('stale');
  const aheadMs = (await a.frame.evaluate(() => new Date().getTime())) - Date.now();
  expect(aheadMs / 1e6).toBeCloseTo(4, 1);
});

test('a throttle holds a live site back until it is lifted', async ({ serve }) => {
  const origin = createServer(({ url }, response) => {
    const isPage = url === '/';
    response.setHeader('content-type', isPage ? 'text/html' : 'application/octet-stream');
    response.setHeader('cache-control', isPage ? 'max-age=60' : 'no-store');
    response.end(isPage ? '<title>Live</title>' : Buffer.alloc(1e6));
  });
  await once(origin.listen(0, '127.0.0.1'), 'listening');
  try {
    const site = await serve(`http://127.0.0.1:${origin.address().port}`);
    const a = await site.visitor('a');
    site.throttle({ bitsPerSecond: 56_000, latencyMs: 50 });
    await a.frame.evaluate(async () => {
      const counter = new WritableStream({ write: ({ length }) => void (window.got += length) });
      window.got = 0;
      window.done = (await fetch('/big')).body.pipeTo(counter);
    });
    const got = () => a.frame.evaluate(() => window.got);
    await expect.poll(got).toBeGreaterThan(0);
    // The whole would take 143 s, which is longer than a test may.
    expect(await got()).toBeLessThan(1e6);
    site.restore();
    await expect.poll(got).toBe(1e6);
  } finally {
    origin.close().closeAllConnections();
  }
});
