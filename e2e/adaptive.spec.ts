import { expect, test } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { checkUplink } from './fixtures/stand-in.ts';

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

test('essential documents come with sharing off, with relaying off, and with its cap spent @long', async ({
  serve,
}) => {
  const site = await serve({ 'index.html': html('Home') }, { essential: ['/safety/*'] });
  site.cut({ only: 'signaling' });
  const [a, b, c] = await site.visitors('a', 'b', 'c');
  await a.page.evaluate(() => window.hopcache.setSharing(false));
  await b.page.evaluate(() => window.hopcache.setRelaying(false));
  await c.page.evaluate(() => {
    localStorage['hopcache / relayed'] = `${Math.floor(Date.now() / 86_400_000)} 50000000`;
    return window.hopcache.setRelaying(true);
  });
  await c.waitForStatus({ relaying: 'spent' });
  await site.write({ 'safety/exits.txt': 'North' });
  const isStored = async (visitor) => {
    await checkUplink(visitor);
    return (await visitor.stored()).includes('/safety/exits.txt');
  };
  await expect
    .poll(() => Promise.all([a, b, c].map(isStored)), A_FEW_TURNS)
    .toEqual([true, true, true]);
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
