import { expect, test, type Tab } from '../src/testing/index.ts';
import { visitorWithClock, WRONG_CLOCK_FILES } from './fixtures/clock.ts';

const files = { 'index.html': '<!doctype html><title>Event</title>', ...WRONG_CLOCK_FILES };
const PATIENCE = { timeout: 30_000, intervals: [50, 100] };

const call = (tab: Tab, method: string, argument?: unknown) =>
  tab.page.evaluate(([name, given]) => window.hopcache[name](given), [method, argument]);
const announce = (tab: Tab, text: string, id?: string) =>
  call(tab, 'publish', { topic: 'announcement', content: { text }, id });

/** Keeps what the tab would show, by `bulletins` events alone, and when that last changed. */
const watch = (tab: Tab) =>
  tab.page.evaluate(async () => {
    const draw = async () => {
      const texts = (await window.hopcache.bulletins()).map(({ content }) => content.text);
      if (String(texts) !== String(window.shown?.texts)) window.shown = { texts, at: Date.now() };
    };
    window.hopcache.addEventListener('bulletins', draw);
    await draw();
  });

async function expectShown(tabs: Tab[], ...texts: string[]) {
  for (const tab of tabs) {
    const shown = () => tab.page.evaluate(() => window.shown.texts);
    await expect.poll(shown, { ...PATIENCE, message: tab.name }).toEqual(texts);
  }
}

const expectRole = (tab: Tab, state: string) =>
  expect.poll(() => call(tab, 'staff'), PATIENCE).toMatchObject({ state });

test('with the origin dead, a room change reaches the crowd, and later the gateway', async ({
  serve,
}) => {
  const site = await serve(files);
  await site.topology(['desk', 'near'], ['near', 'far']);
  const [desk, near, far, late] = await Promise.all([
    site.visitor('desk'),
    site.visitor('near'),
    visitorWithClock(site, 'far', 1),
    site.visitor('late'),
  ]);
  await near.waitForNeighbours(desk, far);
  const secondTab = await desk.newTab();
  await Promise.all([desk, secondTab, near, far, late].map(watch));
  await site.kill();

  await test.step('a code enrols one phone, and no other', async () => {
    const { key } = await call(secondTab, 'staff');
    await expect(announce(desk, 'Too soon')).rejects.toThrow('may not publish yet');
    const code = await site.delegate(key, { topics: ['announcement'] });
    await expect(call(near, 'enrol', code)).rejects.toThrow('for another phone');
    await expect(call(desk, 'enrol', code.slice(0, -5))).rejects.toThrow('not a whole staff code');
    expect(await call(desk, 'enrol', code)).toMatchObject({ key, state: 'active' });
    const change = { topic: 'session-change', content: {} };
    await expect(call(desk, 'publish', change)).rejects.toThrow('under the topic');
    await expect(announce(desk, 'é'.repeat(1000))).rejects.toThrow('Shorten it');
  });

  await test.step('posts, edits and retractions spread from a tab that does not lead', async () => {
    const room = await announce(secondTab, 'Now in Hall B');
    const lunch = await announce(secondTab, 'Free lunch');
    await expectShown([desk, secondTab, near, far], 'Free lunch', 'Now in Hall B');
    await announce(desk, 'Now in Hall C', room.id);
    await call(desk, 'retract', lunch.id);
    await expect(announce(desk, 'Lunch after all', lunch.id)).rejects.toThrow('was retracted');
    await expectShown([secondTab, far], 'Now in Hall C');
    const seen = { id: room.id, author: 'Info desk', editedAt: expect.any(Number), isSent: true };
    expect(await call(far, 'bulletins')).toMatchObject([{ ...seen, isOurs: false }]);
    await expect.poll(() => call(desk, 'bulletins')).toMatchObject([{ ...seen, isOurs: true }]);
  });

  await test.step('a latecomer gets them on pairing', async () => {
    await site.bringTogether(far, late);
    await call(far, 'accept', await call(late, 'join', await call(far, 'invite')));
    await expectShown([late], 'Now in Hall C');
  });

  const { key } = await call(desk, 'staff');
  await test.step('the gateway gets them without their author, and keeps them', async () => {
    await desk.context.close();
    await site.restart();
    const held = async () => (await (await fetch(`${site.url}hopcache/bulletins`)).json()).marks;
    await expect.poll(held, PATIENCE).toHaveLength(2);
    site.cut({ visitors: [near, far, late] });
    await site.restart();
    const alone = await site.visitor('alone');
    await watch(alone);
    await expectShown([alone], 'Now in Hall C');
    await alone.waitForStatus({ neighbours: [] });
  });

  await test.step('one uplink brings a revocation to all', async () => {
    await site.revoke(key);
    site.restore({ visitors: [late] });
    await late.page.evaluate(() => dispatchEvent(new Event('online')));
    await expectShown([late, far, near]);
  });
});

test('a phone keeps its key and what is unsent, and with sharing off tells only the origin @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const [desk, reader] = await site.chain('desk', 'reader');
  const { key } = await call(desk, 'staff');
  await site.delegate(key);
  await expectRole(desk, 'active');
  await watch(reader);

  await call(desk, 'setSharing', false);
  await reader.waitForStatus({ neighbours: [] });
  site.cut({ visitors: [desk] });
  const { id } = await announce(desk, 'Doors open');
  await desk.reload();
  expect(await call(desk, 'staff')).toMatchObject({ key, state: 'active' });
  expect(await call(desk, 'bulletins')).toMatchObject([{ id, isOurs: true, isSent: false }]);
  expect(await call(reader, 'bulletins')).toEqual([]);
  const exported = desk.page.evaluate(async () => {
    const result = (request) =>
      new Promise((done) => (request.onsuccess = () => done(request.result)));
    const database = await result(indexedDB.open('hopcache bulletins /'));
    const [{ signer }] = await result(
      database.transaction('authors').objectStore('authors').getAll(),
    );
    return crypto.subtle.exportKey('pkcs8', signer.privateKey);
  });
  await expect(exported).rejects.toThrow('not extractable');

  site.restore({ visitors: [desk] });
  await desk.page.evaluate(() => dispatchEvent(new Event('online')));
  await expectShown([reader], 'Doors open');
  await expect.poll(() => call(desk, 'bulletins')).toMatchObject([{ isSent: true }]);

  await site.delegate((await call(reader, 'staff')).key, { name: 'Stage' });
  await expectRole(reader, 'active');
  await expect(announce(reader, 'Doors shut', id)).rejects.toThrow('Only the phone that posted');
  await expect(call(reader, 'retract', id)).rejects.toThrow('Only the phone that posted');

  await reader.page.clock.setFixedTime(Date.now() + 7_200_000);
  await expect(announce(reader, 'Too late')).rejects.toThrow('time to publish is over');
  await site.revoke(key);
  await expectShown([reader]);
});

test('the time for a bulletin to reach 12 browsers with no server', async ({ serve }) => {
  test.skip(!process.env.HOPCACHE_MEASURE, 'A measurement: set HOPCACHE_MEASURE=1.');
  test.setTimeout(180_000);
  const site = await serve(files);
  const crowd = await site.visitors(...Array.from({ length: 12 }, (_, at) => `phone-${at}`));
  const [desk] = crowd;
  await site.delegate((await call(desk, 'staff')).key);
  await expectRole(desk, 'active');
  for (const phone of crowd) {
    const links = async () => (await phone.status()).neighbours.length;
    await expect.poll(links, PATIENCE).toBeGreaterThanOrEqual(2);
    await watch(phone);
  }
  await site.kill();

  const texts: string[] = [];
  const tookMs: number[] = [];
  while (texts.length < 10) {
    texts.unshift(`Now in Hall ${texts.length}`);
    const startedAt = Date.now();
    await announce(desk, texts[0]);
    await expectShown(crowd, ...texts);
    const times = await Promise.all(crowd.map(({ page }) => page.evaluate(() => window.shown.at)));
    tookMs.push(Math.max(...times) - startedAt);
  }
  console.log(`From publish() to the last of 12 browsers, in ms: ${tookMs.join(', ')}.`);
});
