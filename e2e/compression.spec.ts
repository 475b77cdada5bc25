import { expect, test } from '../src/testing/index.ts';
import { html, sha256 } from './fixtures/files.ts';
import { MESH_FIRST } from './fixtures/pace.ts';
import { COUNT_SENT_BYTES, prose } from './fixtures/traffic.ts';

const files = {
  'index.html': html('Home'),
  'notes.txt': prose(20_000),
  'transcript.txt': prose(1_500_000),
  // It would shrink as well as the others, but its type says that it will not.
  'archive.zip': prose(200_000),
};

test('text crosses each link in under half its size, and other types as they are', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  await site.topology(['holder', 'relay'], ['relay', 'asker']);
  const counting = { initScripts: [COUNT_SENT_BYTES] };
  const holder = await site.visitor('holder', counting);
  await holder.read('/notes.txt', '/transcript.txt', '/archive.zip');
  const relay = await site.visitor('relay', counting);
  const asker = await site.visitor('asker');
  await relay.waitForNeighbours(holder, asker);
  await asker.waitForNeighbours(relay);
  await site.kill();

  const sent = () =>
    Promise.all([holder, relay].map(({ page }) => page.evaluate(() => window.sentBytes)));
  /** What the holder and the relay each sent, as a share of the document. */
  const sharesOf = async (name) => {
    const before = await sent();
    expect(await asker.fetch(`/${name}`)).toMatchObject({ sha256: sha256(files[name]), hops: 2 });
    return (await sent()).map((bytes, at) => (bytes - before[at]) / files[name].length);
  };
  expect(Math.max(...(await sharesOf('notes.txt')))).toBeLessThan(0.5);
  expect(Math.max(...(await sharesOf('transcript.txt')))).toBeLessThan(0.5);
  expect(Math.min(...(await sharesOf('archive.zip')))).toBeGreaterThan(1);
});
