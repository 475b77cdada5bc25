import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { launch } from 'puppeteer-core';
import { fetchInPage } from '../src/testing/answer.ts';
import { expect, type Tab } from '../src/testing/index.ts';
import { filter, PATIENCE, test } from './fixtures/box.ts';
import { html, noise, sha256 } from './fixtures/files.ts';

const files = {
  'index.html': html('Home'),
  'note.txt': 'Hall A',
  'map.txt': 'North',
  'film.webm': noise(3e6),
};
const NO_REWRITING = ['--force-fieldtrials=WebRTC-NoSdpMangleUfrag/Enabled/'];

const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
const needsNftables = () =>
  test.skip(
    Boolean(spawnSync('nft', ['-v'], { env }).error) && !process.env.CI,
    'nftables is not installed.',
  );

async function linked(tab: Pick<Tab, 'status'>, ...ids: string[]) {
  await expect
    .poll(async () => (await tab.status()).neighbours, PATIENCE)
    .toEqual(expect.arrayContaining(ids));
}

/** On a busy machine, a search may give up on a seed that has only just been linked. */
async function fetches(tab: Pick<Tab, 'fetch'>, path: string) {
  const fetch = () => tab.fetch(path).catch(() => undefined);
  await expect.poll(fetch, PATIENCE).toMatchObject({ sha256: sha256(files[path.slice(1)]) });
}

test('a poster leads to a seed, phones pass it on, and both may restart @long', async ({
  serve,
  hall,
  box,
}) => {
  test.slow();
  const site = await serve(files);
  const options = { args: NO_REWRITING };
  const [a, b] = await Promise.all(['a', 'b'].map((name) => hall.phone(name, site, options)));
  await a.waitForNeighbours(b);
  await Promise.all([a.waitUntilStored('/'), b.waitUntilStored('/')]);
  site.cut({ only: 'signaling' });
  const north = await box(site, { station: await hall.station() });
  const south = await box(site, { station: await hall.station() });
  await site.kill();

  await test.step("a poster's link opens in a new tab, and the neighbour learns of the seed", async () => {
    const tab = await a.newTab(north.found.link);
    await expect(tab.page).toHaveTitle('Home');
    await expect(tab.page).toHaveURL(site.url);
    await Promise.all([linked(a, north.status.id), linked(b, north.status.id)]);
    await tab.page.close();
    await fetches(b, '/film.webm');
  });

  await test.step('a second poster is scanned over the open page', async () => {
    await b.page.goto(south.found.link);
    await Promise.all([linked(a, south.status.id), linked(b, south.status.id)]);
  });

  await test.step('a browser that restarts alone finds the seed that is left', async () => {
    await Promise.all([a.leave(), north.kill()]);
    await b.restart();
    await linked(b, south.status.id);
    await fetches(b, '/note.txt');
  });

  await test.step('a seed that restarts is found again', async () => {
    const { addresses } = north.found;
    await south.kill();
    await north.start();
    expect(north.found.addresses).toEqual(addresses);
    await linked(b, north.status.id);
    await fetches(b, '/map.txt');
  });
});

test('with multicast blocked, phones find the seed in the config, and each other through it @long', async ({
  serve,
  hall,
  box,
}) => {
  needsNftables();
  test.slow();
  const site = await serve(files);
  site.cut({ only: 'signaling' });
  const laptop = await hall.station();
  const seed = await box(site, { station: laptop });
  await seed.kill();
  await site.restart({ args: ['--seed-address', seed.found.addresses[0]] });
  const [a, b] = await Promise.all(['a', 'b'].map((name) => hall.phone(name, site)));
  await site.kill();
  const dropped = [a, b].map(({ wifi }) => filter(wifi, 'udp dport 5353 counter drop'));
  // Nor can a phone reach any port of the laptop's but the one.
  filter(laptop, 'meta l4proto udp oifname wlan0 udp sport != 7441 drop');
  await seed.start();
  await linked(a, seed.status.id, (await b.status()).id);
  expect(dropped.map((count) => count())).not.toContain(0);
  await fetches(a, '/note.txt');
  await a.waitUntilStored('/note.txt');
  await seed.kill();
  await fetches(b, '/note.txt');
});

test('under client isolation each phone has the seed, and none dials with sharing off @long', async ({
  serve,
  hall,
  box,
}) => {
  needsNftables();
  test.slow();
  const site = await serve(files);
  site.cut({ only: 'signaling' });
  const laptop = await hall.station();
  const seed = await box(site, { station: laptop });
  const [a, b] = await Promise.all(['a', 'b'].map((name) => hall.phone(name, site)));
  await Promise.all([a.waitUntilStored('/'), b.waitUntilStored('/')]);
  await site.kill();
  for (const { wifi } of [a, b]) filter(wifi, `oifname wlan0 ip daddr != ${laptop.address} drop`);
  const sentByB = filter(b.wifi, `ip daddr ${laptop.address} counter`);
  await b.page.evaluate(() => window.hopcache.setSharing(false));
  // The poster has a false address too.
  const link = `${seed.found.link},${seed.found.addresses[0].replace(':7441', ':7442')}`;
  const sentInVain = filter(a.wifi, 'udp dport 7442 counter');
  for (const phone of [b, a]) await phone.restart(link);
  const scannedMs = performance.now();
  await linked(a, seed.status.id);
  await fetches(a, '/note.txt');
  expect(sentByB()).toBe(0);

  const startMs = performance.now();
  await b.page.evaluate(() => window.hopcache.setSharing(true));
  await linked(b, seed.status.id);
  console.log(`Linked to the seed within ${Math.round(performance.now() - startMs)} ms.`);
  await fetches(b, '/map.txt');
  expect((await b.status()).neighbours).toEqual([seed.status.id]);

  await expect.poll(sentInVain, PATIENCE).toBeGreaterThan(0);
  const seconds = ((performance.now() - scannedMs) / 1000).toFixed(1);
  console.log(`A false address caused ${sentInVain()} packets in ${seconds} s.`);

  await test.step('a phone that the seed gave up for locked dials it again', async () => {
    await a.lock();
    await expect.poll(() => seed.status.links, PATIENCE).toBe(1);
    await a.unlock();
    await fetches(a, '/map.txt');
  });
});

test('Firefox dials a seed from its poster @long', async ({ serve, box }) => {
  const executablePath = process.env.HOPCACHE_FIREFOX;
  test.skip(!executablePath && !process.env.CI, 'Firefox is not installed.');
  test.slow();
  const site = await serve(files);
  site.cut({ only: 'signaling' });
  const seed = await box(site);
  const extraPrefsFirefox = { 'network.proxy.type': 0 };
  const firefox = await launch({ browser: 'firefox', executablePath, extraPrefsFirefox });
  try {
    const page = await firefox.newPage();
    const status = () => page.evaluate(() => window.hopcache.status());
    await page.goto(site.url);
    await page.evaluate(() => window.hopcache.ready);
    await expect.poll(async () => (await status()).stored.documents, PATIENCE).toBeGreaterThan(0);
    await site.kill();
    await page.goto('about:blank');
    await page.goto(seed.found.link);
    await page.evaluate(() => window.hopcache.ready);
    await linked({ status }, seed.status.id);
    await fetches({ fetch: (path) => page.evaluate(fetchInPage, [path, {}]) }, '/film.webm');
  } finally {
    await firefox.close();
  }
});

test('a seed starts on a full disk, fetches nothing in vain, and goes on when there is room @long', async ({
  serve,
  box,
}) => {
  const site = await serve({ ...files, 'feature.webm': noise(9e6) });
  const onFullDisk = `mount -t tmpfs -o size=8m tmpfs "$PWD" && cd "$PWD" &&
    { cat /dev/zero > filler; } 2> /dev/null; exec "$@"`;
  const seed = await box(site, { prefix: ['unshare', '-m', 'sh', '-c', onFullDisk, 'sh'] });
  const fetched = () => site.requests().filter((request) => request.includes('.webm'));
  expect(seed.status.documents).toBe(0);
  expect(seed.log.map(({ message }) => message).join()).toContain('The disk is full');
  expect(fetched()).toEqual([]);

  rmSync(`/proc/${seed.pid}/cwd/filler`);
  // Each release sends the seed to the origin, which it would otherwise ask only now and then.
  for (const documents of [5, 6]) {
    await site.write({ [`news-${documents}.txt`]: 'Tea at four.' });
    await expect.poll(() => seed.status, PATIENCE).toMatchObject({ documents, missing: 1 });
  }
  expect(fetched()).toEqual([expect.stringContaining('/film.webm')]);
});
