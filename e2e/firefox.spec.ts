import { launch, type Browser } from 'puppeteer-core';
import { fetchInPage, parseCacheStatus } from '../src/testing/answer.ts';
import { expect, test } from '../src/testing/index.ts';
import { storedPathsInPage } from '../src/testing/stored.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { MESH_FIRST } from './fixtures/pace.ts';
import { release, tellOnly } from './fixtures/release.ts';
import { COUNT_SENT_BYTES, prose } from './fixtures/traffic.ts';

const executablePath = process.env.HOPCACHE_FIREFOX;
test.skip(!executablePath && !process.env.CI, 'Firefox is not installed.');

const files = {
  'index.html': html('Home', '<a href="/talk/">The talk</a>'),
  'talk/index.html': html('The talk', '<a href="/venue/">The venue</a>'),
  'venue/index.html': html('The venue'),
  'room.txt': 'Hall A',
  // Several blocks each, so that both engines send many frames.
  'from-chromium.bin': noise(700_000, 'chromium'),
  'from-firefox.bin': noise(700_000, 'firefox'),
  'from-chromium.txt': prose(300_000, 'chromium'),
  'from-firefox.txt': prose(300_000, 'firefox'),
};

let firefox: Browser | undefined;
test.afterEach(() => firefox?.close());

test('with the server killed, Firefox and Chromium each get what only the other holds @long', async ({
  serve,
}) => {
  test.slow();
  const site = await serve(files, MESH_FIRST);
  const chromium = await site.visitor('chromium', { initScripts: [COUNT_SENT_BYTES] });
  await chromium.read('/from-chromium.bin', '/from-chromium.txt', '/talk/', '/venue/');

  // Playwright drives only its own build of Firefox.
  firefox = await launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: { 'network.proxy.type': 0 },
  });
  const page = await firefox.newPage();
  page.on('pageerror', (error) => {
    // Firefox logs a WebSocket's failure in the same way as an uncaught error.
    if (!/\bws:\/\//.test(String(error))) site.errors.push(`firefox: ${error}`);
  });
  const status = () => page.evaluate(() => window.hopcache.status());
  const stored = () => page.evaluate(storedPathsInPage);
  const fetchInFirefox = async (path) => {
    const answer = await page.evaluate(fetchInPage, [path, {}]);
    return { ...answer, ...parseCacheStatus(answer.headers['cache-status']) };
  };
  await page.goto(site.url);
  await page.evaluate(() => window.hopcache.ready);
  expect(await status()).toMatchObject({ unavailable: null });
  await fetchInFirefox('/from-firefox.bin');
  await fetchInFirefox('/from-firefox.txt');
  await expect.poll(stored).toEqual(['/', '/from-firefox.bin', '/from-firefox.txt']);
  await chromium.waitForStatus({ neighbours: [(await status()).id] });

  site.cut({ only: 'signaling' });
  site.cut({ visitors: [chromium] });
  const catalogue = await release(site, 'Hall B, upstairs');
  await site.kill();
  await page.evaluate(() => dispatchEvent(new Event('online')));
  await expect.poll(status).toMatchObject({ uplink: false });

  expect(await fetchInFirefox('/from-chromium.bin')).toMatchObject({
    detail: 'peer',
    hops: 1,
    sha256: sha256(files['from-chromium.bin']),
  });
  expect(await chromium.fetch('/from-firefox.bin')).toMatchObject({
    detail: 'peer',
    hops: 1,
    sha256: sha256(files['from-firefox.bin']),
  });

  await test.step('each engine inflates what the other deflates', async () => {
    await page.evaluate(COUNT_SENT_BYTES);
    for (const [name, sender, fetchThere] of [
      ['from-chromium.txt', chromium.page, fetchInFirefox],
      ['from-firefox.txt', page, (path) => chromium.fetch(path)],
    ]) {
      await sender.evaluate(() => (window.sentBytes = 0));
      expect(await fetchThere(`/${name}`)).toMatchObject({ sha256: sha256(files[name]), hops: 1 });
      const share = (await sender.evaluate(() => window.sentBytes)) / files[name].length;
      expect(share).toBeGreaterThan(0.1);
      expect(share).toBeLessThan(0.5);
    }
  });

  await test.step('Firefox browses pages that only Chromium holds, and keeps its link', async () => {
    const before = await status();
    const framed = () => page.frames().at(-1);
    const arrive = async (path, title) => {
      const shown = () => page.evaluate(() => [location.pathname, document.title]);
      await expect.poll(shown).toEqual([path, title]);
    };
    await page.click('a');
    await arrive('/talk/', 'The talk');
    await framed().click('a');
    await arrive('/venue/', 'The venue');
    await page.evaluate(() => history.back());
    await arrive('/talk/', 'The talk');
    expect(await status()).toMatchObject({ id: before.id, neighbours: before.neighbours });

    await framed().waitForFunction(() => window.hopcache);
    await framed().evaluate(async () => {
      await window.hopcache.ready;
      window.hopcache.addEventListener('update', ({ detail }) => (window.changed = detail.changed));
    });
    await tellOnly(site, chromium, catalogue);
    await expect.poll(() => framed().evaluate(() => window.changed)).toEqual(['/room.txt']);
  });
});
