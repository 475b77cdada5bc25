import { expect, test, type Tab } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { MESH_FIRST } from './fixtures/pace.ts';
import { checkUplink } from './fixtures/stand-in.ts';

const files = { 'index.html': html('Home'), 'room.txt': 'Hall A', 'map.txt': 'North' };

const fetchUntil = (tab: Tab, path: string, wanted: object) =>
  expect.poll(() => tab.fetch(path), { intervals: [100] }).toMatchObject(wanted);

test('a fresh copy is served with no request, and an expired one is revalidated', async ({
  serve,
}) => {
  const site = await serve(files, { ttl: 3 });
  const a = await site.visitor('a');
  expect(await a.fetch('/room.txt')).toMatchObject({ detail: 'origin', ttl: 3 });
  await a.waitUntilStored('/room.txt');

  await fetchUntil(a, '/room.txt', {
    text: 'Hall A',
    headers: { 'cache-status': 'hopcache; fwd=stale; fwd-status=304; ttl=3; detail=origin' },
  });
  expect(site.requests().filter((url) => url === '/room.txt')).toHaveLength(2);
});

test('an unchanged catalogue renews copies, for the visitor and for a neighbour', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  const [a, b] = await site.chain('a', 'b');
  await a.read('/room.txt', '/map.txt');
  site.cut({ visitors: [b] });
  await a.moveClock(200);
  await checkUplink(a);
  await expect.poll(async () => (await a.fetch('/room.txt')).ttl).toBeGreaterThan(250);

  await site.kill();
  await a.moveClock(200);
  expect(await a.fetch('/room.txt')).toMatchObject({ detail: 'local' });
  expect(await b.fetch('/map.txt')).toMatchObject({ detail: 'peer', text: 'North' });
});

test("with the origin gone, an expired copy is marked stale, ours or a peer's", async ({
  serve,
}) => {
  const site = await serve(files, { ttl: 1, ...MESH_FIRST });
  const [a, b] = await site.chain('a', 'b');
  await a.read('/room.txt');
  await site.kill();
  await fetchUntil(a, '/room.txt', { detail: 'stale', text: 'Hall A', hops: undefined });

  const borrowed = await b.fetch('/room.txt');
  expect(borrowed).toMatchObject({ status: 200, detail: 'stale', text: 'Hall A', hops: 1 });
  expect(borrowed.ttl).toBeLessThan(0);
  expect(Number(borrowed.headers.age)).toBeGreaterThanOrEqual(1);
});

test('a changed file replaces the stored one, and a newer catalogue crosses to a phone with no uplink', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  const [a, b] = await site.chain('a', 'b');
  await b.read('/room.txt', '/map.txt');
  const { catalogue } = await b.status();
  site.cut({ visitors: [b] });

  await site.write({ 'room.txt': 'Hall B' });
  await expect.poll(async () => (await b.status()).catalogue).toBeGreaterThan(catalogue);
  expect(await b.stored()).toEqual(['/', '/map.txt']);
  await a.read('/room.txt');
  await fetchUntil(b, '/room.txt', { text: 'Hall B' });
  expect(site.requests(b).filter((url) => url === '/room.txt')).toHaveLength(1);
});

test('a file that changed unannounced is verified against the newer catalogue', async ({
  serve,
}) => {
  const site = await serve(files);
  site.cut({ only: 'signaling' });
  const a = await site.visitor('a');
  await site.write({ 'room.txt': 'Hall B' });
  expect(await a.fetch('/room.txt')).toMatchObject({ text: 'Hall B', detail: 'origin', ttl: 300 });
  await a.waitUntilStored('/room.txt');
});

test('an origin that hangs counts as down, and is noticed when it is back', async ({ serve }) => {
  const site = await serve(files, { ttl: 0, originTimeoutMs: 1500 });
  const a = await site.visitor('a');
  await a.read('/room.txt');
  site.stall();
  expect(await a.fetch('/room.txt')).toMatchObject({ detail: 'stale', text: 'Hall A' });
  expect(await a.fetch('/map.txt')).toMatchObject({ status: 504 });
  await a.waitForStatus({ uplink: false });

  site.restore();
  await a.waitForStatus({ uplink: true });
  expect(await a.fetch('/map.txt')).toMatchObject({ detail: 'origin', text: 'North' });
});

test('a neighbour with an uplink fetches for a phone that has none', async ({ serve }) => {
  const site = await serve(files, MESH_FIRST);
  const [a, b] = await site.chain('a', 'b');
  site.cut({ visitors: [b] });
  expect(await b.fetch('/map.txt')).toMatchObject({ detail: 'relay', hops: 1, text: 'North' });
  expect(site.requests(a)).toContain('/map.txt');
});
