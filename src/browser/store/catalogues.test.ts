import 'fake-indexeddb/auto';
import { afterEach, expect, test, vi } from 'vitest';
import { entryOf } from '../../core/document.ts';
import { vouchedCopy } from '../../peer/origin/origin.ts';
import { testPublisher } from '../../content/test-catalogues.ts';
import { Catalogues } from './catalogues.ts';
import { Database } from './database.ts';
import { RETIREMENT_MS } from '../../core/catalogue/release.ts';

afterEach(() => vi.useRealTimers());

const [OLD, NEW] = ['/app-B7x_kQ2d.js', '/app-Ck29xLp0.js'];

async function browser() {
  const publisher = await testPublisher();
  const database = new Database(`/${publisher.site}/`);
  const open = () => new Catalogues(database, publisher.site, () => undefined);
  const tab = open();
  const learn = async (changes, by = tab) => by.keep(await publisher.release(changes), Date.now());
  await learn({ '/': 'home', '/gone.html': 'gone', '/plain.js': 'plain', [OLD]: 'old' });
  return { database, open, tab, learn };
}

test('a removed hashed asset outlives later releases and a restart, and nothing else does', async () => {
  const { database, open, learn } = await browser();
  await learn({ '/gone.html': null, '/plain.js': null, [OLD]: null, [NEW]: 'new' });
  // A worker that has not loaded the stored catalogue still builds on it.
  await learn({ '/': 'later' }, open());

  const restarted = open();
  await restarted.load();
  expect(restarted.number).toBe(3);
  expect(restarted.find(OLD)).toMatchObject({ path: OLD, retired: true, ttlSeconds: 86_400 });
  expect(restarted.get(NEW)).not.toHaveProperty('retired');
  expect([restarted.find('/gone.html'), restarted.get('/plain.js')]).toEqual([
    undefined,
    undefined,
  ]);
  expect(
    await database.read((each) =>
      each.objectStore('catalogues').count(IDBKeyRange.upperBound('~')),
    ),
  ).toBe(1);
});

test.each([1, -1])('it goes once the clock has moved a day (direction %i)', async (direction) => {
  const { tab, learn } = await browser();
  vi.setSystemTime(10 * RETIREMENT_MS);
  await learn({ [OLD]: null });
  vi.setSystemTime((10 + direction) * RETIREMENT_MS - direction);
  await learn({ '/': 'later' });
  expect(tab.get(OLD)).toBeDefined();
  vi.setSystemTime((10 + direction) * RETIREMENT_MS);
  expect(tab.get(OLD)).toBeUndefined();
});

test('an asset that is published again has the record that was signed last', async () => {
  const { tab, learn } = await browser();
  await learn({ [OLD]: null });
  await learn({ [OLD]: 'other bytes' });
  expect(tab.get(OLD)).toBe(tab.current?.get(OLD));
});

test('with a full disk, a newer catalogue still takes effect, and what it supersedes is deleted', async () => {
  const { database, tab, learn } = await browser();
  const record = tab.get('/gone.html');
  const row = { record, entry: entryOf(vouchedCopy(record), 0, 1) };
  await database.write((each) => each.objectStore('documents').put(row, record.path));
  vi.spyOn(database, 'write').mockRejectedValueOnce(new DOMException('', 'QuotaExceededError'));
  await learn({ '/gone.html': null, [OLD]: null });
  expect([tab.number, tab.get('/gone.html'), tab.get(OLD)?.retired]).toEqual([2, undefined, true]);
  expect(await database.read((each) => each.objectStore('documents').count())).toBe(0);
});
