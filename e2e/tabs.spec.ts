import { expect, test } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { MESH_FIRST } from './fixtures/pace.ts';

const files = { 'index.html': html('Home'), 'one.txt': 'One', 'two.txt': 'Two' };

test('two tabs are one terminal, and the second leads when the first closes', async ({ serve }) => {
  const site = await serve(files, MESH_FIRST);
  const [a, b] = await site.chain('a', 'b');
  await a.read('/one.txt', '/two.txt');
  const second = await b.newTab();
  const { id, neighbours } = await b.status();
  expect(await second.status()).toMatchObject({ leader: false, id, neighbours });
  expect(await second.fetch('/one.txt')).toMatchObject({ detail: 'peer', text: 'One' });

  await b.page.close();
  await second.waitForStatus({ leader: true });
  await a.waitForNeighbours(second);
  expect(await second.fetch('/two.txt')).toMatchObject({ detail: 'peer', text: 'Two' });
});

test('a worker that was stopped finds the leader again, and a hard reload is claimed', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  const [a, b] = await site.chain('a', 'b');
  await a.read('/one.txt', '/two.txt');
  const devtools = await b.context.newCDPSession(b.page);
  await devtools.send('ServiceWorker.enable');
  await devtools.send('ServiceWorker.stopAllWorkers');
  expect(await b.fetch('/one.txt')).toMatchObject({ detail: 'peer', text: 'One' });

  await Promise.all([
    b.page.waitForEvent('load'),
    devtools.send('Page.reload', { ignoreCache: true }),
  ]);
  await b.page.evaluate(() => window.hopcache.ready);
  await b.waitForNeighbours(a);
  expect(await b.fetch('/two.txt')).toMatchObject({ detail: 'peer', text: 'Two' });
});
