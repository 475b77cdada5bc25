import { generateKeyPairSync } from 'node:crypto';
import { join } from 'node:path';
import { expect } from '../src/testing/index.ts';
import { openDialog } from './fixtures/dialog.ts';
import { html } from './fixtures/files.ts';
import { keptBy, plainHost, STEADY, test } from './fixtures/routes.ts';

const newKey = () => ({
  HOPCACHE_KEY: generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }),
});

const files = {
  'site/index.html': html('Home', '<a href="talks/kelp/">Kelp</a> <a href="long.html">Long</a>'),
  'site/talks/kelp/index.html': html('Kelp'),
  'site/long.html': html('Long', `<!--${'tide '.repeat(60_000)}-->`),
  'site/note.txt': 'Bring a cup.',
};

test('a built site is shared from under a sub-path, all but what its host rewrites', async ({
  desk,
  origin,
  visit,
}) => {
  await desk.write(files);
  const signal = await desk.start('signal');
  await desk.run(['build', 'site', '--out', 'public', '--signal', signal.url.origin, ...STEADY]);
  // The change is in the last block, long after the first has proved right.
  const host = await origin(
    plainHost(join(desk.folder, 'public'), '/2027/fair/', (name, bytes) =>
      name === 'long.html'
        ? Buffer.from(String(bytes).replace('</main>', '<p>Advert</p></main>'))
        : bytes,
    ),
  );
  const home = `${host.url}/2027/fair/`;
  const [a, b] = await Promise.all([visit('a', `${home}talks/kelp/`), visit('b', home)]);
  await a.waitUntilStored('/talks/kelp/');
  await a.goto(home);
  await a.follow('Long');
  await expect(a.frame.getByText('Advert')).toBeVisible();
  const check = await openDialog(a, 'Check connection');
  await expect(check.root.getByRole('note')).toContainText('It rewrites /long.html');
  await b.waitForNeighbours(a);

  await Promise.all([host.close(), signal.kill()]);
  expect(await b.fetch('long.html')).toMatchObject({ status: 504 });
  expect(await b.follow('Kelp')).toMatchObject({ status: 200, detail: 'peer', hops: 1 });
  await expect(b.frame.getByRole('heading')).toHaveText('Kelp');
});

test('through a static host a copy is renewed, the key is changed, and Hopcache is removed @long', async ({
  desk,
  origin,
  visit,
}) => {
  await desk.write(files);
  const build = (key: object, ...more: string[]) =>
    desk.run(['build', 'site', '--out', 'public', '--ttl', '0', ...more], key);
  await build(newKey());
  const host = await origin(plainHost(join(desk.folder, 'public')));
  const a = await visit('a', `${host.url}/?zone=hall`);
  await a.read('/note.txt');
  expect(await a.fetch('/note.txt')).toMatchObject({ text: 'Bring a cup.', detail: 'origin' });
  expect(host.requests.filter(({ url }) => url === '/note.txt')).toHaveLength(1);

  const { id, catalogue } = await a.status();
  const key = newKey();
  await desk.write({ 'site/note.txt': 'Bring a bowl.' });
  await build(key);
  expect(await a.fetch('/note.txt')).toMatchObject({ text: 'Bring a bowl.' });
  await expect.poll(async () => (await a.status()).catalogue).toBeGreaterThan(catalogue);
  expect((await a.status()).id).not.toBe(id);
  await a.read('/note.txt');

  await build(key, '--remove');
  await a.reload();
  await expect.poll(() => keptBy(a)).toEqual([]);
  expect(await a.fetch('/note.txt')).toMatchObject({ text: 'Bring a bowl.', detail: undefined });
});
