import 'fake-indexeddb/auto';
import { openDB } from 'idb';
import { afterEach, expect, test, vi } from 'vitest';
import { entryOf } from '../../core/document.ts';
import { concat } from '../../content/bytes.ts';
import { signCatalogue } from '../../content/catalogue.ts';
import { generateSigner } from '../../content/keys.ts';
import { BLOCK_BYTES, createRecord, intoBlocks, measure } from '../../content/record.ts';
import { Catalogues } from './catalogues.ts';
import { Database, DATABASE_FORMAT } from './database.ts';
import { Documents } from './documents.ts';

afterEach(() => vi.useRealTimers());

let sites = 0;
function store() {
  const root = `/${sites++}/`;
  const database = new Database(root);
  const blockCount = () =>
    database.read((transaction) => transaction.objectStore('blocks').count());
  return { name: `hopcache ${root}`, database, documents: new Documents(database), blockCount };
}

async function document(path, fill, blockCount = 1) {
  const bytes = new Uint8Array(blockCount * BLOCK_BYTES - 7).fill(fill);
  const facts = { path, status: 200, headers: {}, ttlSeconds: 60, ...(await measure([bytes])) };
  const record = await createRecord(facts);
  const { version, size } = record;
  const entry = entryOf({ key: path, version, size, ttlMs: 60_000, ageMs: 0 }, 1000, 1);
  const into = (documents, blocks = intoBlocks([bytes])) => documents.write(record, entry, blocks);
  return { bytes, record, into };
}

async function holds(documents, { record, bytes }) {
  const stored = await documents.open(record);
  const blocks = [];
  for await (const block of stored?.blocks ?? []) blocks.push(block);
  return Buffer.compare(concat(blocks), bytes) === 0;
}

async function* breakingOff({ bytes }, end) {
  yield* intoBlocks([bytes.subarray(0, 6 * BLOCK_BYTES)]);
  await end();
}

test('a new version replaces the old one, and leaves none of its blocks', async () => {
  const { documents, blockCount } = store();
  const [old, fresh] = [await document('/a', 1, 9), await document('/a', 2, 6)];
  await old.into(documents);
  await fresh.into(documents);
  expect([await holds(documents, old), await holds(documents, fresh)]).toEqual([false, true]);
  expect(await blockCount()).toBe(6);
});

test.each([
  ['fails', () => Promise.reject(new Error('The link closed.'))],
  ['ends early', () => undefined],
])('a write that %s leaves the old version whole, and nothing else', async (_how, end) => {
  const { documents, blockCount } = store();
  const [old, fresh] = [await document('/a', 1), await document('/a', 2, 9)];
  await old.into(documents);
  await expect(fresh.into(documents, breakingOff(fresh, end))).rejects.toThrow();
  expect(await holds(documents, old)).toBe(true);
  expect(await blockCount()).toBe(1);
});

test('a write that was cut off is invisible, and is swept once it is old', async () => {
  const { documents, blockCount } = store();
  const large = await document('/a', 1, 9);
  await new Promise((cutOff) =>
    large.into(
      documents,
      breakingOff(large, () => new Promise(cutOff)),
    ),
  );
  await documents.sweep();
  expect([await documents.rows(), await blockCount()]).toEqual([[], 4]);
  vi.setSystemTime(Date.now() + 3_600_000);
  await documents.sweep();
  expect(await blockCount()).toBe(0);
});

test('a lost connection is opened again', async () => {
  const { documents, database } = store();
  const page = await document('/a', 1);
  await page.into(documents);
  await database.read(async (transaction) => transaction.db.close());
  expect(await holds(documents, page)).toBe(true);
});

test("an open store does not block a later release's upgrade", async () => {
  const { documents, name } = store();
  await documents.rows();
  expect((await openDB(name, DATABASE_FORMAT + 1)).version).toBe(DATABASE_FORMAT + 1);
});

test('a newer catalogue removes what changed, the same one renews the rest, and an older one does nothing', async () => {
  const { documents, database } = store();
  const signer = await generateSigner();
  const [kept, changed, removed] = await Promise.all([...'abc'].map((n) => document(`/${n}`, 1)));
  for (const each of [kept, changed, removed]) await each.into(documents);
  const release = (number, ...all) =>
    signCatalogue(
      signer,
      number,
      all.map(({ record }) => record),
    );
  const open = () => new Catalogues(database, signer.publicKey, () => undefined);

  vi.setSystemTime(50_000);
  await open().keep(await release(2, kept, await document('/b', 2)), 42_000);
  expect(await documents.rows()).toMatchObject([{ entry: { key: '/a', vouchedAt: 42_000 } }]);

  const otherTab = open();
  await otherTab.keep(await release(1, changed), 50_000);
  await otherTab.load();
  expect([otherTab.number, await holds(documents, kept)]).toEqual([2, true]);

  vi.setSystemTime(110_000);
  await otherTab.keep(otherTab.current, 110_000);
  expect(await documents.rows()).toMatchObject([{ entry: { key: '/a', vouchedAt: 110_000 } }]);
});

/** With the clock stopped, a write that is held back stays so. */
async function heldBack(documents, ...all) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const writes = all.map(({ into }) => into(documents));
  await documents.rows();
  return writes;
}

test('a burst of small documents is written in one transaction', async () => {
  const { documents, database } = store();
  const write = vi.spyOn(database, 'write');
  const all = await Promise.all([...'abc'].map((name) => document(`/${name}`, 1)));
  const writes = await heldBack(documents, ...all);
  vi.runAllTimers();
  await Promise.all(writes);
  expect(write).toHaveBeenCalledTimes(1);
  for (const each of all) expect(await holds(documents, each)).toBe(true);
});

test('a write that is held back is seen by a read, and undone by a removal', async () => {
  const { documents } = store();
  const [read, removed] = [await document('/a', 1), await document('/b', 1)];
  await heldBack(documents, read);
  expect(await holds(documents, read)).toBe(true);
  await heldBack(documents, removed);
  await documents.remove('/b', removed.record.version);
  expect(await holds(documents, removed)).toBe(false);
});

test('a write that someone waits for is not held back', async () => {
  const { documents } = store();
  const [early] = await heldBack(documents, await document('/a', 1));
  const late = await document('/b', 1);
  await documents.promptly(early.then(() => late.into(documents)));
  expect(await documents.paths()).toEqual(['/a', '/b']);
});

test('a document that cannot be stored does not take its burst with it', async () => {
  const { documents, blockCount } = store();
  const [good, bad] = [await document('/a', 1), await document('/b', 1)];
  bad.record.headers.unstorable = () => undefined;
  const outcomes = await Promise.allSettled([good.into(documents), bad.into(documents)]);
  expect(outcomes).toMatchObject([{ status: 'fulfilled' }, { status: 'rejected' }]);
  expect([await documents.paths(), await blockCount()]).toEqual([['/a'], 1]);
});

test('reading ahead gives every block before a bad one, and never that one', async () => {
  const { documents, database } = store();
  const { record, into } = await document('/a', 1, 9);
  await into(documents);
  await database.write((transaction) =>
    transaction.objectStore('blocks').put(new ArrayBuffer(BLOCK_BYTES), ['/a', record.version, 4]),
  );
  const blocks = documents.blocks(record);
  for (let index = 0; index < 4; index++) expect((await blocks.next()).value[0]).toBe(1);
  await expect(blocks.next()).rejects.toThrow('Block 4');
});

test.each([null, 7, {}, { record: {}, entry: {} }, 'size'])(
  'a row that is %j counts as absent, and is swept',
  async (junk) => {
    const { database, documents, blockCount } = store();
    const [bad, good] = [await document('/bad', 1), await document('/good', 2)];
    await Promise.all([bad.into(documents), good.into(documents)]);
    const row = await documents.row('/bad');
    const spoilt = junk === 'size' ? { ...row, entry: { ...row.entry, size: NaN } } : junk;
    await database.write((all) => all.objectStore('documents').put(spoilt, '/bad'));
    expect([await documents.open(bad.record), (await documents.rows()).length]).toEqual([
      undefined,
      1,
    ]);
    await documents.amend([{ key: '/bad', version: bad.record.version, uses: 3 }]);
    await documents.sweep();
    expect([await documents.paths(), await blockCount(), await holds(documents, good)]).toEqual([
      ['/good'],
      1,
      true,
    ]);
  },
);

test.each([
  ['nonsense', () => 'junk'],
  ['a changed hash', (row) => ((row.signed.content.records[0].blocks[0] = 'x'), row)],
])(
  'a stored catalogue with %s is not used, and the same one can be stored again',
  async (_name, spoil) => {
    const { database } = store();
    const signer = await generateSigner();
    const catalogue = await signCatalogue(signer, 5, [(await document('/a', 1)).record]);
    const open = async () => {
      const catalogues = new Catalogues(database, signer.publicKey, () => undefined);
      await catalogues.load();
      return catalogues;
    };
    await (await open()).keep(catalogue, 1);
    await database.write(async (all) => {
      const cursor = await all.objectStore('catalogues').openCursor();
      await cursor.update(spoil(cursor.value));
    });
    const after = await open();
    expect(after.number).toBe(0);
    await after.keep(catalogue, 1);
    expect((await open()).current.signed).toEqual(catalogue.signed);
  },
);
