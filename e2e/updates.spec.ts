import { expect, test, type Tab } from '../src/testing/index.ts';
import { visitorWithClock, WRONG_CLOCK_FILES } from './fixtures/clock.ts';
import { html } from './fixtures/files.ts';
import { MESH_FIRST } from './fixtures/pace.ts';
import { release, tellOnly } from './fixtures/release.ts';

const files = { 'index.html': html('Home'), 'room.txt': 'Hall A', ...WRONG_CLOCK_FILES };

/** Notes the next `update` event, and its time on a clock that no test has set wrong. */
const listenForUpdate = (phone: Tab, probe?: string) =>
  phone.page.evaluate((path) => {
    window.hopcache.addEventListener('update', ({ detail }) => {
      window.update = { detail, at: performance.timeOrigin + performance.now() };
      window.probed = path && fetch(path).then(({ headers }) => headers.get('cache-status'));
    });
  }, probe);

const updateOf = async (phone: Tab) =>
  (await phone.page.waitForFunction(() => window.update, null, { polling: 250 })).jsonValue();

const spreadMs = (updates) => Math.round(Math.max(...updates.map(({ at }) => at)) - updates[0].at);

test('one phone learns of a correction, and all 12 mark the old document as stale @long', async ({
  serve,
}) => {
  test.slow();
  const site = await serve({ ...files, 'map.txt': 'North', 'gone.txt': 'Cancelled' });
  const phones = await Promise.all(
    Array.from({ length: 12 }, (_, at) => visitorWithClock(site, `phone-${at}`, (at % 3) - 1)),
  );
  const everyone = (act) => Promise.all(phones.map(act));
  await everyone((phone) => phone.read('/room.txt', '/map.txt', '/gone.txt'));
  await expect(async () => {
    const all = await everyone((phone) => phone.status());
    const reached = new Set([all[0].id]);
    for (const id of reached) {
      for (const next of all.find((each) => each.id === id).neighbours) reached.add(next);
    }
    expect(reached.size).toBe(12);
  }).toPass();

  site.cut({ visitors: phones });
  const catalogue = await release(site, 'Hall B, upstairs', ['/gone.txt']);
  await everyone((phone) => listenForUpdate(phone, '/room.txt'));
  await tellOnly(site, phones[0], catalogue);

  const updates = await everyone(updateOf);
  console.log(`A correction reached 12 phones in ${spreadMs(updates)} ms (target: 2000).`);
  const { number } = JSON.parse(catalogue).content;
  const detail = { catalogue: number, changed: ['/room.txt'], removed: ['/gone.txt'] };
  expect(updates).toMatchObject(phones.map(() => ({ detail })));
  await everyone(async (phone) => {
    // Asked for within the event. Nobody has the new version.
    expect(await phone.page.evaluate(() => window.probed)).toContain('detail=stale');
    await expect(phone.fetch('/gone.txt')).rejects.toThrow();
    expect(await phone.stored()).toEqual(['/', '/map.txt']);
    const kept = await phone.fetch('/map.txt');
    expect(kept).toMatchObject({ detail: 'local', text: 'North' });
    expect(kept.ttl).toBeLessThanOrEqual(300);
  });
});

/** Runs in the page. The count is of all that DTLS carries, both ways, SCTP's own packets too. */
function countBytes() {
  const connections = new Set<RTCPeerConnection>();
  const { createDataChannel } = RTCPeerConnection.prototype;
  RTCPeerConnection.prototype.createDataChannel = function (...args) {
    connections.add(this);
    return createDataChannel.apply(this, args);
  };
  window.linkBytes = async () => {
    const open = [...connections].filter((each) => each.connectionState === 'connected');
    const reports = await Promise.all(open.map((each) => each.getStats()));
    return reports
      .flatMap((report) => [...report.values()].filter(({ type }) => type === 'transport'))
      .reduce((sum, { bytesSent, bytesReceived }) => sum + bytesSent + bytesReceived, 0);
  };
}

test('a one-file change in a 10,000-file site costs a link under 10 kB @long', async ({
  serve,
}) => {
  test.slow();
  const talks = Array.from({ length: 10_000 }, (_, at) => [`talks/${at}.txt`, `Talk ${at}`]);
  const site = await serve({ ...files, ...Object.fromEntries(talks) });
  const a = await site.visitor('a');
  const b = await site.visitor('b', { initScripts: [countBytes] });
  await b.waitForNeighbours(a);
  await b.read('/room.txt');
  site.cut({ visitors: [a, b] });
  const catalogue = await release(site, 'Hall B, upstairs');
  await Promise.all([listenForUpdate(a), listenForUpdate(b)]);

  const linkBytes = () => b.page.evaluate(() => window.linkBytes());
  const before = await linkBytes();
  await tellOnly(site, a, catalogue);
  const updates = await Promise.all([updateOf(a), updateOf(b)]);
  const bytes = (await linkBytes()) - before;
  console.log(
    `A catalogue of ${catalogue.length} bytes crossed a link in ${bytes} bytes and ` +
      `${spreadMs(updates)} ms.`,
  );
  expect(updates[1].detail).toMatchObject({ changed: ['/room.txt'], removed: [] });
  expect(await b.stored()).not.toContain('/room.txt');
  expect(bytes).toBeGreaterThan(1000);
  expect(bytes).toBeLessThan(10_000);
});

test("with clocks two days apart, copies expire alike and an open page finds its release's assets @long", async ({
  serve,
}) => {
  const [OWN, LENT, LATE] = ['/own-B7x_kQ2d.js', '/lent-Ck29xLp0.js', '/late.3f2a1b9c.js'];
  const assets = [OWN, LENT, LATE].map((path) => [path, `export default '${path}'`]);
  const more = { ...Object.fromEntries(assets), 'plain.js': '', 'map.txt': 'North' };
  const site = await serve({ ...files, ...more }, { ttl: 4, ...MESH_FIRST });
  const [slow, fast] = await Promise.all([
    visitorWithClock(site, 'slow', -1),
    visitorWithClock(site, 'fast', 1),
  ]);
  await slow.waitForNeighbours(fast);
  await slow.read(OWN, '/plain.js', '/map.txt');
  await fast.read(LENT, LATE);

  const catalogue = await release(site, 'Hall B, upstairs', [OWN, LENT, LATE, '/plain.js']);
  for (const phone of [slow, fast]) {
    await phone.waitForStatus({ catalogue: JSON.parse(catalogue).content.number });
  }
  const imported = (path) => slow.page.evaluate(`import('${path}').then((each) => each.default)`);
  expect([await imported(OWN), await imported(LENT)]).toEqual([OWN, LENT]);
  expect(await slow.fetch('/plain.js')).toMatchObject({ status: 404 });
  await fast.read('/room.txt');

  await site.kill();
  for (const [holder, asker, path] of [
    [slow, fast, '/map.txt'],
    [fast, slow, '/room.txt'],
  ]) {
    await expect.poll(() => holder.fetch(path)).toMatchObject({ detail: 'stale' });
    const borrowed = await asker.fetch(path);
    expect(borrowed).toMatchObject({ detail: 'stale', hops: 1 });
    expect(Number(borrowed.headers.age)).toBeGreaterThanOrEqual(4);
    expect(Number(borrowed.headers.age)).toBeLessThan(120);
  }
  // The site's own lifetime has passed, and these do not go by it.
  expect(await slow.fetch(LATE)).toMatchObject({ status: 200, detail: 'peer' });
  expect(await fast.fetch(OWN)).toMatchObject({ status: 200, detail: 'peer' });
});
