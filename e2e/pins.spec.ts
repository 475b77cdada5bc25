import { expect, test } from '../src/testing/index.ts';

const holding = (visitor, patterns) =>
  visitor.page.evaluate((asked) => window.hopcache.holding(asked), patterns);

test('pinned documents come from the mesh, follow corrections and are never evicted', async ({
  serve,
}) => {
  const filler = Object.fromEntries([1, 2, 3].map((n) => [`${n}.txt`, String(n).repeat(4000)]));
  const site = await serve(
    { 'index.html': '<h1>Home</h1>', 'kept/a b.txt': 'A', 'kept/b.txt': 'B', ...filler },
    { settings: { storeBytes: 10_000 } },
  );
  const [ana, ben] = await site.chain('ana', 'ben');
  await ana.page.evaluate(() => window.hopcache.pin(['/kept/*']));
  await expect.poll(() => holding(ana, ['/kept/*'])).toMatchObject({ documents: 2, bytes: 2 });

  await site.write({ 'kept/b.txt': 'Corrected' });
  await expect.poll(() => holding(ana, ['/kept/*'])).toMatchObject({ documents: 2, bytes: 10 });
  for (const path of Object.keys(filler)) await ana.read(`/${path}`);
  expect(await holding(ana, ['/*'])).toMatchObject({ isPinned: false, fits: false });
  await site.kill();

  const tab = await ben.newTab();
  await tab.page.evaluate(() => window.hopcache.pin(['/kept/*']));
  await expect.poll(() => holding(tab, ['/kept/*'])).toMatchObject({ isPinned: true, bytes: 10 });
  expect(await ben.fetch('/kept/b.txt')).toMatchObject({ text: 'Corrected', detail: 'local' });
});
