import { expect, test } from 'vitest';
import { testPublisher } from '../../content/test-catalogues.ts';
import { folderOf } from '../fixtures/test-site.ts';
import { SeedCatalogues } from './catalogues.ts';
import { SeedStore } from './store.ts';

test('a retired asset, and the time of the last renewal, outlive a restart', async () => {
  const [publisher, folder, OLD] = [await testPublisher(), folderOf(), '/app-B7x_kQ2d.js'];
  const open = async () =>
    SeedCatalogues.load(
      await SeedStore.open(folder, 'https://event.test/', () => undefined),
      publisher.site,
    );
  const first = await open();
  await first.keep(await publisher.release({ '/': 'home', '/gone': 'gone', [OLD]: 'old' }), 0);
  const second = await publisher.release({ '/gone': null, [OLD]: null });
  for (const vouchedAt of [1, 60_000]) await first.keep(second, vouchedAt);

  const restarted = await open();
  expect(restarted.get(OLD)).toMatchObject({ path: OLD, retired: true });
  expect([restarted.get('/gone'), restarted.release.vouchedAt]).toEqual([undefined, 60_000]);
});
