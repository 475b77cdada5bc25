import 'fake-indexeddb/auto';
import { afterEach, expect, test, vi } from 'vitest';
import { Catalogues } from '../../src/browser/store/catalogues.ts';
import { Database } from '../../src/browser/store/database.ts';
import { testPublisher } from '../../src/content/test-catalogues.ts';
import { Origin } from '../../src/peer/origin/origin.ts';
import { Uplink } from './uplink.ts';

afterEach(() => vi.unstubAllGlobals());

test('a new key is forgotten when the host goes back to the old one, or goes down', async () => {
  const [ours, theirs] = [await testPublisher(), await testPublisher()];
  const [old, rekeyed] = [await ours.release({ '/': 'a' }), await theirs.release({ '/': 'a' })];
  const catalogues = new Catalogues(new Database('/rollback/'), ours.site, () => undefined);
  const uplink = new Uplink(new Origin('http://localhost/', 1000), catalogues, {
    changed() {},
    doubted() {},
  });
  const seen = [];
  for (const catalogue of [old, rekeyed, old, rekeyed, undefined]) {
    const headers = { etag: `"${catalogue?.signed.signature}"` };
    vi.stubGlobal('fetch', async () => Response.json(catalogue.signed, { headers }));
    seen.push([await uplink.check(), uplink.hasNewKey]);
  }
  expect(seen).toEqual([
    [true, false],
    [false, true],
    [true, false],
    [false, true],
    [false, false],
  ]);
});
