import { expect, test } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';

/** The prefetcher's turns come up to 15 s apart. */
const A_FEW_TURNS = { timeout: 60_000 };

test('unasked, a visitor gets what is essential, and what only one neighbour holds', async ({
  serve,
}) => {
  const files = { 'index.html': html('Home'), 'safety/exits.txt': 'North', 'menu.txt': 'Soup' };
  const site = await serve(files, { essential: ['/safety/*'] });
  const a = await site.visitor('a');
  await a.read('/menu.txt');
  await expect.poll(() => a.stored(), A_FEW_TURNS).toContain('/safety/exits.txt');
  const b = await site.visitor('b');
  await b.waitForNeighbours(a);
  await site.kill();

  await expect
    .poll(() => b.stored(), A_FEW_TURNS)
    .toEqual(expect.arrayContaining(['/menu.txt', '/safety/exits.txt']));
  await a.context.close();
  expect(await b.fetch('/safety/exits.txt')).toMatchObject({ text: 'North', detail: 'local' });
});

test('a reload does not renew the cap on prefetch @long', async ({ serve }) => {
  const large = 'x'.repeat(1000);
  const site = await serve(
    { 'index.html': html('Home'), 'safety/first.txt': large },
    { essential: ['/safety/*'], settings: { prefetchBytes: 1500 } },
  );
  const a = await site.visitor('a');
  await expect.poll(() => a.stored(), A_FEW_TURNS).toContain('/safety/first.txt');
  await a.reload();

  // Essential documents come in any order, so the small ones show that the large ones have had their turn.
  const [larges, smalls] = ['large', 'small'].map((name) =>
    [1, 2, 3, 4].map((number) => `/safety/${name}-${number}.txt`),
  );
  await site.write(
    Object.fromEntries([
      ...larges.map((path) => [path.slice(1), large]),
      ...smalls.map((path) => [path.slice(1), 'x']),
    ]),
  );
  await expect.poll(() => a.stored(), A_FEW_TURNS).toEqual(expect.arrayContaining(smalls));
  expect((await a.stored()).filter((path) => larges.includes(path))).toEqual([]);
});
