import { execFileSync } from 'node:child_process';
import { launch } from 'puppeteer-core';
import { fetchInPage, parseCacheStatus } from '../src/testing/answer.ts';
import type { Tab } from '../src/testing/index.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { expect, test, type Phone } from './fixtures/hall.ts';

/** For the first lock. By default it lasts only until the neighbour has given up and gone quiet. */
const LOCK_SECONDS = Number(process.env.HOPCACHE_LOCK_SECONDS ?? 0);
const NO_REWRITING = ['--force-fieldtrials=WebRTC-NoSdpMangleUfrag/Enabled/'];

const notes = [1, 2, 3, 4].map((number) => `/${number}.txt`);
const files = {
  'index.html': html('Home'),
  ...Object.fromEntries(notes.map((path) => [path.slice(1), path])),
};

const ready = (...tabs: Tab[]) =>
  Promise.all(
    tabs.map((tab) =>
      expect
        .poll(async () => (await tab.status()).dormantLinks)
        .toBeGreaterThanOrEqual(tabs.length - 1),
    ),
  );

/** The page asks for a document the moment that it is next visible, as a visitor's tap would. */
async function askOnWaking(phone: Phone, path: string) {
  await phone.page.evaluate((wanted) => {
    window.asked = new Promise((resolve) => {
      document.addEventListener('visibilitychange', async function ask() {
        if (document.hidden) return;
        document.removeEventListener('visibilitychange', ask);
        const startedAt = performance.now();
        const response = await fetch(wanted);
        const [text, status] = [await response.text(), response.headers.get('cache-status')];
        resolve({ text, status, ms: Math.round(performance.now() - startedAt) });
      });
    });
  }, path);
  return async (after: string) => {
    const { text, status, ms } = await phone.page.evaluate(() => window.asked);
    expect({ text, ...parseCacheStatus(status) }).toMatchObject({ text: path, detail: 'peer' });
    console.log(`After ${after}, a neighbour's document came ${ms} ms after waking.`);
  };
}

function packetsSentBy({ wifi }: Phone) {
  const [command, ...args] = [...wifi.stack.prefix, 'cat', '/proc/net/snmp'];
  const [names, counts] = execFileSync(command, args, { encoding: 'utf8' })
    .match(/^Udp: .*/gm)
    .map((line) => line.split(' '));
  return counts[names.indexOf('OutDatagrams')];
}

test('a phone links again after a lock, after both were locked in turn, and at a new address @long', async ({
  serve,
  hall,
}) => {
  test.setTimeout(240_000 + 1000 * LOCK_SECONDS);
  const site = await serve(files, { ttl: 86_400 });
  // These ways need no rewriting of descriptions.
  const [a, b] = await Promise.all(
    [...'ab'].map((name) => hall.phone(name, site, { args: NO_REWRITING })),
  );
  await a.read(...notes);
  await ready(a, b);
  await site.kill();

  await test.step('a lock, during which the link is not counted and sends nothing', async () => {
    const answered = await askOnWaking(b, notes[0]);
    const lockedAt = performance.now();
    await b.lock();
    await a.waitForStatus({ neighbours: [], dormantLinks: 1 });
    let sent;
    const isQuiet = () => sent === (sent = packetsSentBy(a));
    await expect.poll(isQuiet, { intervals: [5000], timeout: 60_000 }).toBe(true);
    await expect
      .poll(() => performance.now() - lockedAt, { timeout: 0, intervals: [1000] })
      .toBeGreaterThan(1000 * LOCK_SECONDS);
    await b.unlock();
    await answered(`a lock of ${Math.round((performance.now() - lockedAt) / 1000)} s`);
  });

  await test.step('both in turn', async () => {
    await ready(a, b);
    await b.lock();
    await a.waitForStatus({ neighbours: [] });
    await a.lock();
    await b.unlock();
    await b.waitForStatus({ neighbours: [] });
    const answered = await askOnWaking(b, notes[1]);
    await b.lock();
    await a.unlock();
    await b.unlock();
    await answered('both were locked in turn');
  });

  await test.step('a new address', async () => {
    await ready(a, b);
    const answered = await askOnWaking(b, notes[2]);
    await b.lock();
    await a.waitForStatus({ neighbours: [] });
    b.wifi.changeAddress();
    await b.unlock();
    await answered('a change of address');
  });

  await test.step('with rewriting forbidden, a reload has no way back, and pairing still works', async () => {
    await ready(a, b);
    await b.reload();
    await b.waitForStatus({ dormantLinks: 0, neighbours: [], unavailable: null });
    await b.pairWith(a);
    expect(await b.fetch(notes[3])).toMatchObject({ detail: 'peer' });
  });
});

test('a transfer that was under way is finished after a lock, and a discarded page comes back @long', async ({
  serve,
  hall,
}) => {
  test.slow();
  const film = noise(6_000_000);
  const site = await serve({ ...files, 'film.bin': film });
  const [a, b] = await Promise.all([...'ab'].map((name) => hall.phone(name, site)));
  await a.read('/film.bin', notes[0]);
  await b.waitUntilStored('/');
  await ready(a, b);
  await site.kill();

  a.wifi.limit(4e6);
  await b.page.evaluate(async () => {
    const response = await fetch('/film.bin');
    window.hash = response
      .arrayBuffer()
      .then(async (bytes) => [...new Uint8Array(await crypto.subtle.digest('SHA-256', bytes))]);
  });
  await b.lock();
  await a.waitForStatus({ neighbours: [] });
  a.wifi.limit();
  await b.unlock();
  expect(Buffer.from(await b.page.evaluate(() => window.hash)).toString('hex')).toBe(sha256(film));

  await ready(a, b);
  await b.lock();
  await b.discard();
  await b.unlock();
  expect(await b.fetch(notes[0])).toMatchObject({ detail: 'peer' });
});

test('a phone that wakes while some are asleep links to one that is awake @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const [a, b, c] = await Promise.all(
    [...'abc'].map((name) => site.visitor(name, { persistent: true })),
  );
  await c.read(notes[0]);
  await ready(a, b, c);
  await site.kill();
  await Promise.all([a.lock(), b.lock()]);
  await c.waitForStatus({ neighbours: [] });
  await a.unlock();
  expect(await a.fetch(notes[0])).toMatchObject({ detail: 'peer' });
});

test('Firefox keeps no connection waiting, and calls back after each reload @long', async ({
  serve,
}) => {
  const executablePath = process.env.HOPCACHE_FIREFOX;
  test.skip(!executablePath && !process.env.CI, 'Firefox is not installed.');
  test.slow();
  const site = await serve(files);
  const chromium = await site.visitor('chromium');
  await chromium.read(...notes);
  const firefox = await launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: { 'network.proxy.type': 0 },
  });
  try {
    const page = await firefox.newPage();
    await page.evaluateOnNewDocument(() => {
      const all = (window.connections = []);
      window.RTCPeerConnection = class extends RTCPeerConnection {
        constructor(...given) {
          super(...given);
          all.push(this);
        }
      };
    });
    const state = () =>
      page.evaluate(async () => {
        const { dormantLinks, stored } = await window.hopcache.status();
        const unclosed = window.connections.filter((each) => each.signalingState !== 'closed');
        return { dormantLinks, hasPage: stored.documents > 0, connections: unclosed.length };
      });
    const settled = () =>
      expect
        .poll(state, { timeout: 30_000 })
        .toEqual({ dormantLinks: 1, hasPage: true, connections: 1 });
    await page.goto(site.url);
    await settled();
    await site.kill();
    for (const path of notes) {
      await page.reload();
      await page.waitForFunction(() => window.hopcache);
      await page.evaluate(() => window.hopcache.ready);
      const { text, headers } = await page.evaluate(fetchInPage, [path, {}]);
      expect({ text, ...parseCacheStatus(headers['cache-status']) }).toMatchObject({
        text: path,
        detail: 'peer',
      });
      await settled();
    }
  } finally {
    await firefox.close();
  }
});
