import { generateKeyPairSync } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { html, noise, sha256 } from './fixtures/files.ts';
import { card, tab } from './fixtures/guide.ts';
import { plainHost, STEADY } from './fixtures/routes.ts';
import { checkUplink } from './fixtures/stand-in.ts';
import {
  announce,
  announcements,
  call,
  catalogueAt,
  enrol,
  expect,
  forEachRelease,
  test,
  waitForLinks,
  waitForNewWorker,
} from './fixtures/versions.ts';

// The second promise: what users stored with a release opens whole in every later one.

const day = new Date(Date.now() + 2 * 86_400_000).toISOString().slice(0, 10);
const TALKS = ['Kelp', 'Mud', 'Coral'].map(
  (title, at) => `${title},${day},1${at}:00,1${at}:45,Hall`,
);
const GUIDE = ['guide', 'talks.csv', '--out', 'site', '--time-zone', 'UTC', '--title', 'Fair'];

/** Large enough to be stored in many blocks. */
const film = noise(1.5e6);

/** The release's clock is a day fast, so today's cannot raise a catalogue's number by itself. */
const FAST_CLOCK = ['--import', 'data:text/javascript,Date.now=(now=>()=>now()+864e5)(Date.now)'];

const newStaffKey = () => generateKeyPairSync('ed25519').publicKey.export({ format: 'jwk' }).x;

forEachRelease(() => {
  test("a browser's stars, documents, pins, staff key and bulletins outlast the upgrade", async ({
    desk,
    old,
    today,
    visitWithProfile,
  }) => {
    await desk.write({ 'talks.csv': ['Title,Date,Start,End,Room', ...TALKS].join('\n') });
    await old.run(GUIDE);
    await desk.write({ 'site/files/film.webm': film, 'site/files/pinned/map.txt': 'North' });
    const before = await old.start('serve', 'site');
    const owner = await visitWithProfile(before.url);

    const { key, sent } = await test.step('the release stores them', async () => {
      await tab(owner.page, 'Programme').click();
      for (const title of ['Kelp', 'Coral']) {
        await card(owner.page, title).getByRole('button').click();
      }
      await call(owner, 'pin', ['/files/pinned/*']);
      await owner.read('/files/film.webm');
      await owner.waitUntilStored('/files/pinned/map.txt');
      const key = await enrol(owner, old);
      const sent = await announce(owner, 'Doors open');
      await expect.poll(() => call(owner, 'bulletins')).toMatchObject([{ isSent: true }]);
      await before.kill('SIGTERM');
      await announce(owner, 'Never sent');
      await owner.leave();
      return { key, sent };
    });

    async function expectAllKept() {
      await tab(owner.page, 'Saved').click();
      await expect(owner.page.locator('.session .title')).toHaveText(['Kelp', 'Coral']);
      expect(await owner.fetch('/files/film.webm')).toMatchObject({
        detail: 'local',
        sha256: sha256(film),
      });
      const pins = await call(owner, 'holding', ['/files/pinned/*']);
      expect(pins).toMatchObject({ isPinned: true, documents: 1, bytes: 5 });
      expect(await call(owner, 'staff')).toMatchObject({ key, state: 'active' });
      expect(await call(owner, 'bulletins')).toMatchObject([
        { content: { text: 'Never sent' }, author: 'Info desk', isOurs: true },
        { content: { text: 'Doors open' }, author: 'Info desk', isOurs: true, id: sent.id },
      ]);
    }

    await today.run(GUIDE);
    const after = await today.start('serve', 'site', '--port', before.url.port, '--log-requests');
    const posted = async () =>
      (await (await fetch(new URL('/hopcache/bulletins', after.url))).json()).marks;
    expect(await posted(), "what the release's server kept beside the key").toHaveLength(1);

    await test.step("today's worker and page open them, and download none again", async () => {
      await owner.restart();
      await waitForNewWorker(owner, after.url);
      await owner.waitForStatus({ catalogue: (await catalogueAt(after.url)).number });
      await owner.reload();
      await expectAllKept();
      await expect.poll(posted).toHaveLength(2);
      expect(after.said()).toContain('GET /hopcache');
      expect(after.said()).not.toContain('/files/');
    });

    await test.step('and again with no server, where the old key still signs', async () => {
      const loaded = await owner.page.evaluate(() =>
        performance.getEntriesByType('resource').map(({ name }) => new URL(name).pathname),
      );
      await owner.waitUntilStored('/', ...loaded.filter((path) => path.startsWith('/app/')));
      await after.kill();
      expect(await owner.restart()).toComeFrom('local');
      await expectAllKept();
      await announce(owner, 'Doors shut', sent.id);
      expect(await announcements(owner)).toEqual(['Doors shut', 'Never sent']);
    });
  });

  test('a tab of the release stays open, and goes on sharing, as the new worker takes over', async ({
    desk,
    old,
    today,
    visit,
  }) => {
    const notes = ['kept', 'first', 'second', 'third'].map((name) => [`site/${name}.txt`, name]);
    await desk.write({ 'site/index.html': html('Home'), ...Object.fromEntries(notes) });
    const before = await old.start('serve', 'site', ...STEADY);
    const open = await visit('open', before.url);
    await open.read('/kept.txt');
    const loadedAt = () => open.page.evaluate(() => performance.timeOrigin);
    const since = await loadedAt();

    await before.kill();
    const after = await today.start('serve', 'site', '--port', before.url.port, ...STEADY);
    await waitForNewWorker(open, after.url);
    const other = await visit('other', after.url);
    await other.read('/first.txt', '/second.txt', '/third.txt');
    await checkUplink(open);
    await open.waitForNeighbours(other);
    const beside = await open.newTab();
    await after.kill();

    expect(await open.fetch('/kept.txt')).toMatchObject({ text: 'kept', detail: 'local' });
    expect(await open.fetch('/first.txt')).toMatchObject({ text: 'first', detail: 'peer' });
    expect(await other.fetch('/kept.txt')).toMatchObject({ text: 'kept', detail: 'peer' });
    expect(await beside.fetch('/second.txt')).toMatchObject({ text: 'second', detail: 'peer' });
    expect((await beside.status()).id).toBe((await open.status()).id);
    // This takes code that the tab has yet to load, and that today's server does not have.
    expect(await call(open, 'staff')).toMatchObject({ state: 'none' });
    expect(await loadedAt()).toBe(since);

    await test.step("today's tab leads once the release's closes", async () => {
      const isReady = ({ leader, standbyLinks }) => leader || standbyLinks > 0;
      await expect.poll(() => beside.status().then(isReady)).toBe(true);
      await open.page.close();
      await beside.waitForStatus({ leader: true });
      await beside.waitForNeighbours(other);
      expect(await beside.fetch('/third.txt')).toMatchObject({ text: 'third', detail: 'peer' });
    });
  });

  test('a built site is built again, with the same key and staff and a higher number', async ({
    desk,
    old,
    today,
    origin,
    visit,
  }) => {
    const files = { 'site/note.txt': 'Hall A', 'site/gone.txt': '', 'site/map.txt': 'North' };
    await desk.write({ 'site/index.html': html('Home'), ...files });
    const build = (out: string) => ['build', 'site', '--out', out, ...STEADY];
    await old.run(build('public'));
    for (const name of ['Info desk', 'Lost phone']) {
      await old.run(['staff', 'add', '--name', name, '--until', '2d', '--', newStaffKey()]);
    }
    await old.run(['staff', 'revoke', 'Lost phone']);
    const roster = await old.run(['staff', 'list']);
    expect(roster).toMatch(/\tactive\t.*\tInfo desk/);
    expect(roster).toMatch(/\trevoked\t.*\tLost phone/);
    await old.run(build('public'), FAST_CLOCK);
    const host = await origin(plainHost(join(desk.folder, 'public')));
    const before = await catalogueAt(host.url);
    expect(before.number).toBeGreaterThan(Date.now());
    const visitor = await visit('a', host.url);
    await visitor.read('/note.txt', '/map.txt');

    rmSync(join(desk.folder, 'site/gone.txt'));
    await desk.write({ 'site/note.txt': 'Hall B, upstairs' });
    await today.run(build('public'));
    const after = await catalogueAt(host.url);
    expect(after.number).toBeGreaterThan(before.number);
    expect(after.staff).toEqual(before.staff);
    expect(await today.run(['staff', 'list'])).toBe(roster);
    expect(existsSync(join(desk.folder, 'public/gone.txt'))).toBe(false);

    await test.step("nothing of the release's is left, and the key folder alone keeps count", async () => {
      await today.run(build('fresh'));
      const list = (name: string) => readdirSync(join(desk.folder, name), { recursive: true });
      expect(list('public').sort()).toEqual(list('fresh').sort());
      const fresh = await origin(plainHost(join(desk.folder, 'fresh')));
      expect((await catalogueAt(fresh.url)).number).toBe(after.number);
    });

    await checkUplink(visitor);
    await visitor.waitForStatus({ catalogue: after.number });
    expect(await visitor.fetch('/note.txt')).toMatchObject({ text: 'Hall B, upstairs' });
    expect(await visitor.fetch('/map.txt')).toMatchObject({ text: 'North', detail: 'local' });
  });

  test("a seed starts from the release's store with the origin dead", async ({
    desk,
    old,
    today,
    visit,
  }) => {
    const files = { 'site/film.webm': film, 'site/note.txt': 'Hall A' };
    await desk.write({ 'site/index.html': html('Home'), ...files });
    const signal = await today.start('signal');
    const site = await old.start('serve', 'site', '--signal', signal.url.href, ...STEADY);
    const [author, reader] = await Promise.all([visit('a', site.url), visit('b', site.url)]);
    await call(reader, 'setSharing', false);
    await enrol(author, old);
    const first = await old.start('seed', site.url.href);
    expect(first.said()).toContain('Holding 3 documents');
    await site.kill();
    await waitForLinks(author, 1);
    await announce(author, 'Doors open');
    await expect.poll(() => call(author, 'bulletins')).toMatchObject([{ isSent: true }]);
    await author.leave();
    expect(await first.kill('SIGTERM')).toBe(0);

    const second = await today.start('seed', site.url.href);
    expect(second.said()).toMatch(/Holding 3 documents .* The origin does not answer/);
    expect(await announcements(reader)).toEqual([]);
    await call(reader, 'setSharing', true);
    await waitForLinks(reader, 1);
    expect(await reader.fetch('/note.txt')).toMatchObject({ text: 'Hall A', detail: 'peer' });
    expect(await reader.fetch('/film.webm')).toMatchObject({ sha256: sha256(film) });
    await expect.poll(() => announcements(reader)).toEqual(['Doors open']);
  });
});
