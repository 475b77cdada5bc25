import { expect, test, type Tab } from '../src/testing/index.ts';
import { html, noise } from './fixtures/files.ts';

const PATIENCE = { timeout: 60_000, intervals: [100] };

const several = (count: number, name: string, bytes: number) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, n) => [`${name}/${n}.bin`, noise(bytes + n)]),
  );
const pathsOf = (files: object) => Object.keys(files).map((name) => `/${name}`);

/** Notes, on the page's own clock, when each thing is first true. It reads all the while. */
const watch = (tab: Tab) =>
  tab.page.evaluate(async () => {
    const { hopcache } = window;
    const at = (window.at = {});
    const note = (name, isSo) => isSo && (at[name] ??= performance.now());
    const isWhole = async (patterns) => {
      const { documents, totalDocuments } = await hopcache.holding(patterns);
      return documents === totalDocuments;
    };
    const { catalogue: before } = await hopcache.status();
    const { send } = RTCDataChannel.prototype;
    // The first message on a link comes before `status()` tells of it.
    RTCDataChannel.prototype.send = function (frame) {
      note('link', new TextDecoder().decode(frame).includes('have-catalogue'));
      send.call(this, frame);
    };
    document.addEventListener('visibilitychange', () => note('awake', !document.hidden));
    hopcache.addEventListener('bulletins', async () =>
      note('announcement', (await hopcache.bulletins()).length > 0),
    );
    hopcache.addEventListener('change', async () => {
      if (!note('release', (await hopcache.status()).catalogue > before)) return;
      note('essentials', await isWhole(['/room.txt', '/safety/*']));
      note('rest', await isWhole(['/talks/*']));
    });
    window.reading = setInterval(() => void fetch('/'), 200);
  });

test('a phone that wakes gets the release, the announcement and the essentials, and then the rest @long', async ({
  serve,
}) => {
  const [safety, talks] = [several(9, 'safety', 20_000), several(100, 'talks', 20_000)];
  const site = await serve(
    { 'index.html': html('Home'), 'room.txt': 'Hall A' },
    { essential: ['/room.txt', '/safety/*'] },
  );
  const desk = await site.visitor('desk');
  const phone = await site.visitor('phone', { persistent: true });
  await phone.waitForNeighbours(desk);
  await Promise.all([desk.read('/', '/room.txt'), phone.read('/', '/room.txt')]);
  await watch(phone);
  // The way back is made a moment after the link, and a lock would interrupt that.
  await Promise.all([desk, phone].map((each) => each.waitForStatus({ dormantLinks: 1 })));
  await phone.lock();
  await desk.waitForNeighbours();

  await site.write({ ...safety, ...talks, 'room.txt': 'Now in Hall B' });
  await expect
    .poll(() => desk.fetch('/room.txt'), PATIENCE)
    .toMatchObject({ text: 'Now in Hall B' });
  await expect
    .poll(() => desk.page.evaluate(() => window.hopcache.holding(['/*'])), PATIENCE)
    .toMatchObject({ totalDocuments: 111 });
  await desk.read(...pathsOf(safety), ...pathsOf(talks));
  await site.kill();
  const { key } = await desk.page.evaluate(() => window.hopcache.staff());
  await desk.page.evaluate(
    async (code) => {
      await window.hopcache.enrol(code);
      await window.hopcache.publish({ topic: 'announcement', content: { text: 'Lunch' } });
    },
    await site.delegate(key, { topics: ['announcement'] }),
  );

  await phone.unlock();
  const times = () => phone.page.evaluate(() => window.at);
  const noted = async () => Object.keys(await times());
  await expect
    .poll(noted, PATIENCE)
    .toEqual(expect.arrayContaining(['release', 'announcement', 'essentials']));
  expect(await phone.fetch('/room.txt')).toMatchObject({ text: 'Now in Hall B', detail: 'local' });

  const idleAt = await phone.page.evaluate(
    () => (clearInterval(window.reading), performance.now()),
  );
  await expect.poll(noted, PATIENCE).toContain('rest');
  const at = await times();
  const since = (name: string, from = at.link) => `${Math.round(at[name] - from)} ms`;
  console.log(
    `Link ${since('link', at.awake)} after waking. After the link: release ${since('release')},`,
    `announcement ${since('announcement')}, 10 essentials ${since('essentials')}.`,
    `100 more documents ${since('rest', idleAt)} after the visitor's last request.`,
  );
});

test('what was asked for in vain outlasts a reload, comes when a holder does, and every tab is told @long', async ({
  serve,
}) => {
  // Too large for filling, so only the memory of the request can bring it.
  const files = { 'index.html': html('Home'), 'map.bin': noise(1_200_000), 'pinned.txt': 'Pin' };
  const site = await serve(files, { prefetch: true });
  await site.topology();
  const [a, holder] = await site.visitors('a', 'holder');
  await a.waitUntilStored('/');
  await holder.read('/map.bin');
  await site.kill();

  await a.page.evaluate(() => window.hopcache.pin(['/pinned.txt']));
  expect(await a.goto('/secret')).toMatchObject({ status: 504 });
  await a.goto('/');
  expect(await a.fetch('/map.bin?token=secret')).toMatchObject({ status: 504 });
  const remembered = () =>
    a.page.evaluate(() =>
      JSON.parse(localStorage['hopcache / missed']).asked.map(([path]) => path),
    );
  await expect.poll(remembered).toEqual(['/map.bin']);

  await a.reload();
  const tabs = [a, await a.newTab()];
  for (const { page } of tabs) {
    await page.evaluate(() =>
      window.hopcache.addEventListener('arrived', async ({ detail }) => {
        const { byteLength } = await (await fetch(detail.path)).arrayBuffer();
        window.arrived = [detail.path, byteLength];
      }),
    );
  }
  const invite = await a.page.evaluate(() => window.hopcache.invite());
  await site.bringTogether(a, holder);
  const reply = await holder.page.evaluate((code) => window.hopcache.join(code), invite);
  await a.page.evaluate((code) => window.hopcache.accept(code), reply);
  for (const { page } of tabs) {
    await expect
      .poll(() => page.evaluate('window.arrived'), PATIENCE)
      .toEqual(['/map.bin', 1_200_000]);
  }
  expect(await remembered()).toEqual([]);
});
