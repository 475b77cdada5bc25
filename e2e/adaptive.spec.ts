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
