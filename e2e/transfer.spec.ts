import { expect, test, type Site } from '../src/testing/index.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { MESH_FIRST } from './fixtures/pace.ts';

const CHUNK_FRAME = 2;
const film = noise(2_000_000, 'film');
const files = { 'index.html': html('Home'), 'room.txt': 'Hall A', 'film.bin': film };

/** A visitor whose browser changes each frame that it sends, once `window.isLying` is set. */
async function liar(site: Site, change: string) {
  const script = `{
    const { send } = RTCDataChannel.prototype;
    let sentBytes = 0;
    RTCDataChannel.prototype.send = function (frame) {
      const isChunk = frame[0] === ${CHUNK_FRAME};
      if (window.isLying) { sentBytes += frame.length; ${change} }
      send.call(this, frame);
    };
  }`;
  const visitor = await site.visitor('liar', { initScripts: [script] });
  const startLying = () => visitor.page.evaluate(() => (window.isLying = true));
  return Object.assign(visitor, { startLying });
}

test('a 50 MB file arrives whole from a peer, and is stored @long', async ({ serve }) => {
  const large = noise(50_000_000);
  const site = await serve({ 'index.html': html('Home'), 'large.bin': large }, MESH_FIRST);
  const [a, b] = await site.chain('a', 'b');
  await a.read('/large.bin');
  await site.kill();
  const whole = { status: 200, size: large.length, sha256: sha256(large) };
  expect(await b.fetch('/large.bin')).toMatchObject({ ...whole, detail: 'peer' });
  await b.waitUntilStored('/large.bin');
  await a.leave();
  expect(await b.fetch('/large.bin')).toMatchObject({ ...whole, detail: 'local' });
});

for (const [fault, change] of Object.entries({
  'a wrong byte': 'if (isChunk) frame[5] ^= 1',
  'a broken frame': 'frame = Uint8Array.of(9, 9, 9)',
})) {
  test(`after ${fault} the link is dropped, and the origin answers`, async ({ serve }) => {
    const site = await serve(files, MESH_FIRST);
    const bad = await liar(site, change);
    await bad.read('/room.txt');
    const b = await site.visitor('b');
    await b.waitForNeighbours(bad);
    await bad.startLying();
    expect(await b.fetch('/room.txt')).toMatchObject({ text: 'Hall A', detail: 'origin' });
    await b.waitForNeighbours();
  });
}

test('after a drip, an honest peer finishes the body @long', async ({ serve }) => {
  const clip = noise(700_000, 'clip');
  const site = await serve({ ...files, 'clip.bin': clip }, MESH_FIRST);
  await site.topology(['liar', 'b'], ['b', 'c'], ['c', 'honest']);
  // Past the first block it sends one byte now and then.
  const bad = await liar(
    site,
    `if (isChunk && sentBytes > 400_000) {
      window.drip ??= setInterval(() => this.readyState === 'open' && send.call(this, frame.slice(0, 6)), 5000);
      return;
    }`,
  );
  const honest = await site.visitor('honest');
  await Promise.all([bad.read('/clip.bin'), honest.read('/clip.bin')]);
  const [b, c] = await site.visitors('b', 'c');
  await b.waitForNeighbours(bad, c);
  await c.waitForNeighbours(b, honest);
  await site.kill();
  await bad.startLying();
  expect(await b.fetch('/clip.bin')).toMatchObject({ sha256: sha256(clip), detail: 'peer' });
  expect(await bad.page.evaluate(() => window.drip)).toBeDefined();
});

test('a body that goes wrong half-way is finished by an honest peer @long', async ({ serve }) => {
  const site = await serve(files, MESH_FIRST);
  // The honest holder is further away, so the liar answers first.
  await site.topology(['liar', 'b'], ['b', 'c'], ['c', 'd'], ['d', 'honest']);
  const bad = await liar(site, 'if (isChunk && sentBytes > 800_000) frame[5] ^= 1');
  const honest = await site.visitor('honest');
  await Promise.all([bad.read('/film.bin'), honest.read('/film.bin')]);
  const [b, c, d] = await site.visitors('b', 'c', 'd');
  await b.waitForNeighbours(bad, c);
  await d.waitForNeighbours(c, honest);
  await site.kill();
  await bad.startLying();

  expect(await b.fetch('/film.bin')).toMatchObject({ sha256: sha256(film), detail: 'peer' });
  await b.waitUntilStored('/film.bin');
});

test('a body that no source can finish fails, and is not stored @long', async ({ serve }) => {
  const site = await serve(files, MESH_FIRST);
  const bad = await liar(site, 'if (isChunk && sentBytes > 800_000) frame[5] ^= 1');
  await bad.read('/film.bin');
  const b = await site.visitor('b');
  await b.waitForNeighbours(bad);
  await site.kill();
  await bad.startLying();
  await expect(b.fetch('/film.bin')).rejects.toThrow('Failed to fetch');
  expect(await b.stored()).not.toContain('/film.bin');
});

test('a catalogue with a wrong signature is refused, and its sender dropped', async ({ serve }) => {
  const site = await serve(files);
  const forge = `const at = new TextDecoder('latin1').decode(frame).indexOf('"ttlSeconds":300');
    if (isChunk && at > 0) frame[at + 13] = 57`;
  const bad = await liar(site, forge);
  const b = await site.visitor('b');
  await b.waitForNeighbours(bad);
  const { catalogue } = await b.status();
  site.cut({ visitors: [b] });
  await bad.startLying();
  await site.write({ 'room.txt': 'Hall B' });
  await b.waitForNeighbours();
  expect(await b.status()).toMatchObject({ catalogue });
});
