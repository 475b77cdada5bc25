import type { Tab } from '../src/testing/index.ts';
import type { Server } from '../src/testing/server.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { STEADY, type Desk } from './fixtures/routes.ts';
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
  type Version,
} from './fixtures/versions.ts';

// A crowd never upgrades at once. Each version has an origin of its own here, so that its peers run
// only its code. The key and the signalling server are the same, which makes them one site.

/** Large enough to cross a link as a transfer of blocks. */
const film = noise(3e6);

/** One version's server, which comes and goes at one address. */
async function originOf(version: Version, desk: Desk, folder: string, signal: URL, flags = STEADY) {
  await desk.write({
    [`${folder}/index.html`]: html('Home'),
    [`${folder}/room.txt`]: 'Not known yet',
    [`${folder}/film.webm`]: film,
    [`${folder}/other.webm`]: film.subarray(1),
  });
  const args = ['serve', folder, '--signal', signal.href, ...flags];
  let server = await version.start(...args);
  const { url } = server;
  return {
    url,
    kill: () => server.kill(),
    /** Starts again with another room, and resolves to the new catalogue's number. */
    async returnWith(room: string): Promise<number> {
      await desk.write({ [`${folder}/room.txt`]: room });
      server = await version.start(...args, '--port', url.port);
      return (await catalogueAt(url)).number;
    },
  };
}

/** The visitor alone gets a correction from its origin, which then dies again. */
async function correct(visitor: Tab, origin: Awaited<ReturnType<typeof originOf>>, room: string) {
  const catalogue = await origin.returnWith(room);
  await checkUplink(visitor);
  await visitor.waitForStatus({ catalogue });
  await visitor.read('/room.txt');
  await origin.kill();
  return catalogue;
}

const lastStatus = (seed: Server) =>
  JSON.parse(
    seed
      .said()
      .match(/^.*"missing".*\}$/gm)
      ?.at(-1) ?? '{}',
  );

forEachRelease(() => {
  test("its browser and today's exchange documents, catalogues and bulletins", async ({
    desk,
    old,
    today,
    visit,
  }) => {
    const signal = await today.start('signal');
    const sides = [];
    for (const [name, version] of Object.entries({ old, today })) {
      const origin = await originOf(version, desk, name, signal.url);
      sides.push({ name, version, origin, visitor: await visit(name, origin.url) });
    }
    const [a, b] = sides.map(({ visitor }) => visitor);
    await a.read('/film.webm');
    await b.read('/other.webm');
    await a.waitForNeighbours(b);
    await Promise.all(sides.map(({ origin }) => origin.kill()));

    expect(await b.fetch('/film.webm')).toMatchObject({ sha256: sha256(film), detail: 'peer' });
    const other = { sha256: sha256(film.subarray(1)), detail: 'peer' };
    expect(await a.fetch('/other.webm')).toMatchObject(other);

    for (const [from, to] of [sides, sides.toReversed()]) {
      await test.step(`from ${from.name} to ${to.name}`, async () => {
        const text = `Hall ${from.name}`;
        const catalogue = await correct(from.visitor, from.origin, text);
        await to.visitor.waitForStatus({ catalogue });
        expect(await to.visitor.fetch('/room.txt')).toMatchObject({ text, detail: 'peer' });
        await enrol(from.visitor, from.version, from.name);
        await announce(from.visitor, text);
        await expect.poll(() => announcements(to.visitor)).toContain(text);
      });
    }

    await test.step('one parts, and with no signalling the two pair again by code', async () => {
      await call(a, 'setSharing', false);
      await b.waitForStatus({ neighbours: [] });
      await signal.kill();
      await call(a, 'setSharing', true);
      await a.linkTo(b);
    });
  });

  test("today's browser fills its store from its browser, over one unbroken link @long", async ({
    desk,
    old,
    today,
    visit,
  }) => {
    const signal = await today.start('signal');
    const paths = Array.from({ length: 20 }, (_, n) => `/talks/${n}.txt`);
    for (const folder of ['old', 'today'])
      await desk.write(Object.fromEntries(paths.map((path) => [folder + path, path.repeat(4000)])));
    const oldOrigin = await originOf(old, desk, 'old', signal.url);
    const origin = await originOf(today, desk, 'today', signal.url, []);
    const [holder, visitor] = [await visit('old', oldOrigin.url), await visit('new', origin.url)];
    await visitor.waitForNeighbours(holder);
    // With no server, a link that either end closed would stay closed.
    await Promise.all([origin.kill(), signal.kill()]);
    await holder.read(...paths);
    await expect
      .poll(() => visitor.stored(), { timeout: 60_000 })
      .toEqual(expect.arrayContaining(paths));
    await visitor.waitForNeighbours(holder);
  });

  for (const isSeedOld of [true, false]) {
    const who = isSeedOld ? "its seed and today's browser" : "its browser and today's seed";
    test(`${who} exchange documents, catalogues and bulletins`, async ({
      desk,
      old,
      today,
      visit,
    }) => {
      const [box, phone] = isSeedOld ? [old, today] : [today, old];
      const { url: signal } = await box.start('signal');
      const boxOrigin = await originOf(box, desk, 'box', signal);
      const phoneOrigin = await originOf(phone, desk, 'phone', signal);
      const [seed, visitor, late] = await Promise.all([
        box.start('seed', boxOrigin.url.href, '--log', 'json'),
        visit('visitor', phoneOrigin.url),
        visit('late', phoneOrigin.url),
      ]);
      await call(late, 'setSharing', false);
      await expect.poll(() => lastStatus(seed).id).toBeTruthy();
      await visitor.waitForStatus({ neighbours: [lastStatus(seed).id] });
      await Promise.all([boxOrigin.kill(), phoneOrigin.kill()]);

      await test.step('from the seed', async () => {
        const answer = await visitor.fetch('/film.webm');
        expect(answer).toMatchObject({ sha256: sha256(film), detail: 'peer' });
        const catalogue = await boxOrigin.returnWith('Hall B');
        await expect.poll(() => lastStatus(seed)).toMatchObject({ catalogue, missing: 0 });
        await boxOrigin.kill();
        await visitor.waitForStatus({ catalogue });
        expect(await visitor.fetch('/room.txt')).toMatchObject({ text: 'Hall B', detail: 'peer' });
      });

      await test.step('to the seed, and from it to one who comes later', async () => {
        const catalogue = await correct(visitor, phoneOrigin, 'Hall C, upstairs');
        await expect.poll(() => lastStatus(seed)).toMatchObject({ catalogue, missing: 0 });
        await enrol(visitor, phone);
        await announce(visitor, 'Doors open');
        await expect.poll(() => call(visitor, 'bulletins')).toMatchObject([{ isSent: true }]);
        await visitor.leave();

        await call(late, 'setSharing', true);
        await waitForLinks(late, 1);
        await late.waitForStatus({ catalogue });
        const room = { text: 'Hall C, upstairs', detail: 'peer' };
        expect(await late.fetch('/room.txt')).toMatchObject(room);
        await expect.poll(() => announcements(late)).toEqual(['Doors open']);
      });
    });
  }
});
