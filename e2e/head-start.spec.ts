import { expect, test } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';

test('what no neighbour lists is still found two hops away when the origin fails', async ({
  serve,
}) => {
  const site = await serve({ 'index.html': html('Home'), 'a.txt': 'Hall A', 'b.txt': 'Hall B' });
  const [far, , asker] = await site.chain('far', 'between', 'asker');
  await far.read('/a.txt', '/b.txt');

  site.stall({ only: 'http' });
  expect(await asker.fetch('/a.txt')).toMatchObject({ text: 'Hall A', detail: 'peer', hops: 2 });
  await site.kill();
  expect(await asker.fetch('/b.txt')).toMatchObject({ text: 'Hall B', detail: 'peer', hops: 2 });
});
