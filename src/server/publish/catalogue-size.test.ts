import { expect, test, vi } from 'vitest';
import { siteOf } from '../fixtures/test-site.ts';

vi.mock('../../content/catalogue.ts', async (original) => ({
  ...(await original()),
  MAX_CATALOGUE_BYTES: 2 ** 11,
}));

test('a site whose catalogue browsers would refuse is not published, until enough is excluded', async () => {
  const files = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`old/${at}.txt`, 'x']));
  await expect(siteOf(files)).rejects.toThrow(
    /^20 documents make a catalogue of over .* --exclude\.$/,
  );
  expect([
    ...(await siteOf(files, { exclude: ['/old/1*', '/old/2*', '/old/3*', '/old/4*'] })).catalogue()
      .records,
  ]).toHaveLength(6);
});
