import { expect, test } from '../src/testing/index.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { MESH_FIRST } from './fixtures/pace.ts';

const film = noise(700_000);
const files = {
  'index.html': html('Home'),
  'talks/index.html': html('Talks &amp; walks'),
  'venue/index.html': html('Venue'),
  '404.html': html('No such page'),
  'empty.txt': '',
  'film.mp4': film,
};

test('with no source, a fetch gets a 504, and a navigation a page that lists what is here and retries', async ({
  serve,
}) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await a.read('/talks/', '/');
  await site.kill();

  expect(await a.fetch('/venue/')).toMatchObject({
    status: 504,
    headers: { 'cache-status': 'hopcache; fwd=miss' },
  });
  expect(await a.goto('/never-published')).toMatchObject({ status: 504 });
  expect(await a.goto('/venue/')).toMatchObject({ status: 504 });
  expect(await a.status()).toMatchObject({ page: null, leader: true });
  await expect(a.frame.getByRole('listitem')).toHaveCount(2);
  await expect(a.frame.getByRole('link', { name: 'Talks & walks' })).toHaveAttribute(
    'href',
    '/talks/',
  );

  await site.restart();
  await expect(a.page).toHaveTitle('Venue');
});

test('redirects, empty files and ranges are answered with the origin gone', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await a.read('/talks/', '/empty.txt', '/film.mp4');
  await site.kill();

  expect(await a.fetch('/empty.txt')).toMatchObject({ status: 200, size: 0, detail: 'local' });
  const range = (span: string) => a.fetch('/film.mp4', { headers: { range: `bytes=${span}` } });
  expect(await range('262000-600000')).toMatchObject({
    status: 206,
    sha256: sha256(film.subarray(262_000, 600_001)),
    headers: { 'content-range': 'bytes 262000-600000/700000', 'content-length': '338001' },
  });
  expect(await range('-10')).toMatchObject({ status: 206, sha256: sha256(film.subarray(-10)) });
  expect(await range('700000-')).toMatchObject({ status: 416 });

  expect(await a.goto('/talks?day=2')).toMatchObject({ status: 200, detail: 'local' });
  expect(a.page.url()).toBe(`${site.url}talks/?day=2`);
});

test('what the publisher does not share goes to the origin, and no peer hears of it', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  const recordFrames = () => {
    const { send } = RTCDataChannel.prototype;
    Object.assign(window, { sent: '' });
    RTCDataChannel.prototype.send = function (frame) {
      window.sent += new TextDecoder().decode(frame);
      send.call(this, frame);
    };
  };
  const a = await site.visitor('a', { initScripts: [recordFrames] });
  await a.waitForNeighbours(await site.visitor('b'));

  const untouched = { detail: undefined };
  expect(await a.fetch('/secret')).toMatchObject({ status: 404, ...untouched });
  expect(await a.fetch('/talks/', { method: 'POST' })).toMatchObject({ status: 405, ...untouched });
  const signedIn = { headers: { authorization: 'Bearer x' } };
  expect(await a.fetch('/talks/', signedIn)).toMatchObject({ status: 200, ...untouched });
  await a.fetch('/venue/?token=secret');

  const sent = await a.page.evaluate(() => window.sent);
  expect(sent).toContain('/venue/');
  expect(sent).not.toMatch(/secret|talks/);
  expect(await a.goto('/secret')).toMatchObject({ status: 404 });
  await expect(a.page).toHaveTitle('No such page');
});
