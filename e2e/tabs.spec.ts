import { expect, test, type Tab } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { MESH_FIRST } from './fixtures/pace.ts';

const notes = ['/1.txt', '/2.txt', '/3.txt', '/4.txt'];
const files = {
  'index.html': html('Home'),
  ...Object.fromEntries(notes.map((path) => [path.slice(1), path])),
};

const devtoolsOf = (tab: Tab) => tab.page.context().newCDPSession(tab.page);
const expectFromPeer = async (tab: Tab, path: string) =>
  expect(await tab.fetch(path)).toMatchObject({ detail: 'peer', text: path });

test('tabs are one terminal, and with no server the next takes over from one that closes or freezes', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  const [a, first] = await site.chain('a', 'b');
  await a.read(...notes);
  await first.waitUntilStored('/');
  await site.kill();

  const second = await first.newTab();
  const { id, neighbours } = await first.status();
  expect(await second.status()).toMatchObject({ leader: false, id, neighbours });
  await expectFromPeer(second, '/1.txt');

  const handOver = async (next: Tab, stop: () => Promise<unknown>) => {
    await next.waitForStatus({ standbyLinks: 1 });
    await stop();
    await next.waitForStatus({ leader: true });
    await a.waitForNeighbours(next);
  };
  await handOver(second, () => first.page.close());
  await expectFromPeer(second, '/2.txt');

  // The browser's notice of a freeze. Playwright keeps pages visible, so they never really get one.
  const third = await first.newTab();
  const freeze = () => void document.dispatchEvent(new Event('freeze'));
  await handOver(third, () => second.page.evaluate(freeze));
  await expectFromPeer(third, '/3.txt');
  await second.page.close();

  // It stops with no notice, and holds on to its lock.
  const fourth = await first.newTab();
  const paused = await devtoolsOf(third);
  await paused.send('Debugger.enable');
  await handOver(fourth, () => paused.send('Debugger.pause'));
  await expectFromPeer(fourth, '/4.txt');

  await paused.send('Debugger.resume');
  await third.waitForStatus({ leader: false, id: (await fourth.status()).id, standbyLinks: 1 });
  await a.waitForNeighbours(fourth);
});

test('a hard reload is claimed, and a stopped worker restarts and loses nothing @long', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  const [a, b] = await site.chain('a', 'b');
  const devtools = await devtoolsOf(b);
  const reloaded = b.page.waitForEvent('load');
  await devtools.send('Page.reload', { ignoreCache: true });
  await reloaded;
  await b.page.evaluate(() => window.hopcache.ready);
  await b.waitForNeighbours(a);
  await a.read('/1.txt');
  await b.read('/2.txt');
  await site.kill();

  await devtools.send('ServiceWorker.enable');
  await devtools.send('ServiceWorker.stopAllWorkers');
  await expectFromPeer(b, '/1.txt');
  await devtools.send('ServiceWorker.stopAllWorkers');
  expect(await b.fetch('/2.txt')).toMatchObject({ detail: 'local', text: '/2.txt' });
});
