import 'fake-indexeddb/auto';
import { IDBFactory } from 'fake-indexeddb';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { folderOf } from '../src/server/fixtures/test-site.ts';
import { readFavourites } from '../src/guide/app/model/favourites.ts';
import { RelayBudget } from '../src/browser/page/leader/relay/budget.ts';
import { Pins } from '../src/browser/page/leader/pins/pins.ts';
import { Preferences } from '../src/browser/page/preferences.ts';
import { build, listStaff, seed, serve, writeGuide } from '../src/server.ts';
import { BulletinStore } from '../src/browser/store/bulletins.ts';
import { Catalogues } from '../src/browser/store/catalogues.ts';
import { Database } from '../src/browser/store/database.ts';
import { Documents } from '../src/browser/store/documents.ts';
import { openCatalogue } from '../src/content/catalogue.ts';
import { openDelta, sketchesOf } from '../src/content/delta.ts';
import { delegationOfCode } from '../src/content/staff/enrolment.ts';
import { sign, verify } from '../src/content/keys.ts';
import { openSealed } from '../src/content/seal.ts';
import { testBoard } from '../src/content/staff/test-staff.ts';
import { ANNOUNCEMENT, LARGE, layOutSources, SITE } from './site.ts';
import { publisher, readSpecimen, restoreDatabases, restoreFiles, staff } from './specimen.ts';

const SPECIMENS = join(import.meta.dirname, 'specimens');
const site = publisher.publicKey;

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

describe.each(readdirSync(SPECIMENS))('what specimen %s holds', (name) => {
  const specimen = readSpecimen(join(SPECIMENS, name));
  const { signed } = specimen;
  const goBack = () =>
    vi.useFakeTimers({ toFake: ['Date'], now: signed.catalogue.content.number + 5000 });

  function onDisk() {
    const home = folderOf();
    restoreFiles(home, specimen.files);
    const { schedule, ...sources } = layOutSources(folderOf());
    const warnings = [];
    onTestFinished(() => expect(warnings).toEqual([]));
    return {
      home,
      schedule,
      options: {
        ...sources,
        keyPath: join(home, 'keys/key.pem'),
        onWarning: (line) => warnings.push(line),
      },
    };
  }

  test('a catalogue, a delta, a sealed record, an enrolment code and a bulletin verify', async () => {
    const catalogue = await openCatalogue(site, JSON.stringify(signed.catalogue));
    expect([...catalogue.records]).toHaveLength(3);
    expect([...sketchesOf(catalogue)][0]).toBe(signed.sketch);
    expect([...(await openDelta(catalogue, JSON.stringify(signed.delta))).records]).toHaveLength(2);
    expect(await openSealed(site, signed.sealed)).toMatchObject({ path: '/room.txt' });
    expect(delegationOfCode(signed.enrolment)).toEqual(signed.bulletin.delegation);
    const board = testBoard(site);
    await board.offer([signed.bulletin]);
    expect(board.standing.map((post) => post.signed.content.body)).toEqual([ANNOUNCEMENT]);
  });

  test.runIf(signed.publicCopies)("a live site's catalogue lists its public copies", async () => {
    const catalogue = await openCatalogue(site, JSON.stringify(signed.publicCopies));
    expect(catalogue.publicSite.paths).toEqual(['/*']);
    expect(catalogue.get('/')).toMatchObject({ format: 2, differs: 'maybe' });
  });

  test("a browser's documents, catalogue, staff key and unsent post open", async () => {
    goBack();
    vi.stubGlobal('indexedDB', new IDBFactory());
    await restoreDatabases(specimen.databases);
    const database = new Database('/');
    const catalogues = new Catalogues(database, site, () => undefined);
    await catalogues.load();
    const documents = new Documents(database);
    await documents.sweep();
    for (const path of ['room.txt', 'app-C4fx9Qz1.js']) {
      expect(await text((await documents.open(catalogues.get(`/${path}`))).blocks)).toBe(
        SITE[path],
      );
    }
    const [posts, author] = await new BulletinStore('hopcache bulletins /', site).read();
    expect(posts).toMatchObject([{ isUnsent: true, post: { signed: signed.bulletin } }]);
    expect(
      await verify(staff.publicKey, 'bulletin', 'x', await sign(author.signer, 'bulletin', 'x')),
    ).toBe(true);
  });

  test.runIf(name !== '1.json')('a catalogue in parts opens, whole or in part', async () => {
    goBack();
    vi.stubGlobal('indexedDB', new IDBFactory());
    await restoreDatabases(specimen.databases);
    const open = (isLazy) => new Catalogues(new Database(LARGE.scope), site, undefined, { isLazy });
    const [leader, worker] = [open(false), open(true)];
    await Promise.all([leader.load(), worker.load()]);
    expect([...leader.current.records]).toHaveLength(LARGE.records);
    expect(worker.get('/7.txt')).toBeUndefined();
    expect(await worker.cover(['/7.txt'])).toBe(true);
    expect(worker.get('/7.txt')).toEqual(leader.get('/7.txt'));
  });

  test("a visitor's choices, pins and favourites open", async () => {
    goBack();
    vi.stubGlobal('localStorage', { getItem: (key) => specimen.localStorage[key] ?? null });
    vi.stubGlobal('location', { href: 'https://fair.test/' });
    const preferences = new Preferences(new URL(location.href));
    expect(['sharing', 'relaying', 'zone'].map((each) => preferences.get(each))).toEqual([
      'off',
      'on',
      'hall-b',
    ]);
    expect(new Pins(preferences, undefined).has('/room.txt')).toBe(true);
    expect(new RelayBudget(preferences, 5000).leftBytes).toBe(4000);
    const { recall } = await import('../src/guide/app/memory.ts');
    expect(readFavourites(recall('favourites'))).toMatchObject([{ id: 'kelp', room: 'Hall B' }]);
  });

  test('a gateway has its key, its staff and their posts, and numbers on from where it was', async () => {
    vi.useFakeTimers({ toFake: ['Date'], now: 1000 });
    const { options } = onDisk();
    expect((await listStaff(options)).map(({ state }) => state).sort()).toEqual([
      'active',
      'revoked',
    ]);
    const gateway = await serve({ ...options, port: 0 });
    onTestFinished(() => gateway.close());
    expect(gateway.publicKey).toBe(site);
    expect(gateway.catalogue().number).toBeGreaterThan(signed.catalogue.content.number);
    expect((await (await fetch(`${gateway.url}hopcache/bulletins`)).json()).marks).toHaveLength(1);
  });

  test('a seed has the whole site, with no origin', async () => {
    const { home, options } = onDisk();
    const gone = await serve({ ...options, port: 0 });
    await gone.close();
    const peer = await seed({ url: gone.url, store: join(home, 'seed'), onWarning() {} });
    onTestFinished(() => peer.close());
    expect(peer.status()).toMatchObject({ documents: 3, missing: 0, uplink: false });
  });

  test('a built site verifies, and it and a guide can be written over', async () => {
    const { home, schedule, options } = onDisk();
    const out = join(home, 'built');
    expect(
      await openCatalogue(site, readFileSync(join(out, 'hopcache/catalogue.json'), 'utf8')),
    ).toBeTypeOf('object');
    await build({ ...options, out, signaling: ['wss://signal.test/'] });
    const guide = await writeGuide({
      ...options,
      folder: undefined,
      schedule,
      out: join(home, 'guide'),
      timeZone: 'UTC',
      title: 'Fair',
    });
    expect(guide.changed).toBeGreaterThan(0);
  });
});
