import { expect, test } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';

const files = { 'index.html': html('Home'), 'a.txt': 'A', 'b.txt': 'B', 'c.txt': 'C' };

const via = (word: string) => ({ 'cache-status': expect.stringContaining(`via=${word}`) });

test('clir redirects a request to a holder, and intercepts one on its way', async ({ serve }) => {
  const site = await serve(files, { scheme: 'clir' });
  // Figure 1 of the paper, less nodes 5 and 6.
  await site.topology(['gateway', '1'], ['1', '2'], ['2', '3'], ['2', '4']);
  const [gateway, ...offline] = await site.visitors('gateway', '1', '2', '3', '4');
  const [one, two, three, four] = offline;
  await one.read('/a.txt');
  site.cut({ only: 'http', visitors: offline });
  // A new page starts a new terminal, which has no routes from when all were gateways.
  await Promise.all(offline.map((visitor) => visitor.reload()));
  for (const visitor of offline) await visitor.waitForStatus({ uplink: false });
  await one.waitForNeighbours(gateway, two);
  await two.waitForNeighbours(one, three, four);

  await three.read('/b.txt');
  // This gives 4 a route to the gateway. Without one, route discovery would find the holders.
  expect(await four.fetch('/c.txt')).toMatchObject({ detail: 'relay', hops: 3 });
  expect(await four.fetch('/b.txt')).toMatchObject({
    text: 'B',
    detail: 'peer',
    hops: 2,
    headers: via('redirection'),
  });
  expect(await four.fetch('/a.txt')).toMatchObject({
    text: 'A',
    detail: 'peer',
    hops: 2,
    headers: via('interception'),
  });
});

for (const scheme of ['simple-search', 'cluster-prefetch', 'zone-share']) {
  test(`${scheme} gets a document from a store two hops away @long`, async ({ serve }) => {
    const site = await serve(files, { scheme });
    const [a, b, c] = await site.chain('a', 'b', 'c');
    await a.read('/a.txt');
    site.cut({ only: 'http', visitors: [b, c] });
    // A browser learns that its uplink is gone when it next uses it.
    await Promise.all([b.fetch('/b.txt'), c.fetch('/c.txt')]);
    for (const visitor of [b, c]) await visitor.waitForStatus({ uplink: false });

    expect(await c.fetch('/a.txt')).toMatchObject({ text: 'A', detail: 'peer', hops: 2 });
  });
}
