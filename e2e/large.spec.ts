import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, type Visitor } from '../src/testing/index.ts';
import { BLOCK_BYTES } from '../src/content/record.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { holderOf } from './fixtures/holder.ts';
import { MESH_FIRST } from './fixtures/pace.ts';
import { STEADY, test } from './fixtures/routes.ts';
import { makeVideo } from './fixtures/video.ts';

const film = noise(24 * BLOCK_BYTES - 1000, 'film');
const files = { 'index.html': html('Home'), 'film.bin': film };

/** Starts one fetch, which the test then reads a part at a time. */
async function open({ frame }: Visitor, path: string) {
  const reading = await frame.evaluateHandle(async (url) => {
    const { body } = await fetch(url);
    return { reader: (body as ReadableStream).getReader(), parts: [] as BlobPart[], bytes: 0 };
  }, path);
  const readUpTo = (least: number) =>
    reading.evaluate(async (state, wanted) => {
      for (let next; state.bytes < wanted && !(next = await state.reader.read()).done;) {
        state.parts.push(next.value);
        state.bytes += next.value.length;
      }
      return state.bytes;
    }, least);
  const finish = async () => {
    await readUpTo(Infinity);
    const digest = await reading.evaluate(async ({ parts }) => [
      ...new Uint8Array(await crypto.subtle.digest('SHA-256', await new Blob(parts).arrayBuffer())),
    ]);
    return Buffer.from(digest).toString('hex');
  };
  return { readUpTo, finish };
}

test('through a relay, blocks reach the page while the holder has yet to read the last', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  await site.topology(['holder', 'relay'], ['relay', 'b']);
  const holder = await holderOf(site, 'holder', '/film.bin');
  const [relay, b] = await site.visitors('relay', 'b');
  await relay.waitForNeighbours(holder, b);
  await site.kill();
  await holder.slow({ from: 3 });

  const response = await open(b, '/film.bin');
  expect(await response.readUpTo(3 * BLOCK_BYTES)).toBe(3 * BLOCK_BYTES);
  await holder.release();
  expect(await response.finish()).toBe(sha256(film));
});

test('two holders share a file, and the far one finishes it when the near one stalls @long', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  await site.topology(['near', 'b'], ['b', 'relay'], ['relay', 'far']);
  const [near, far] = await Promise.all(
    ['near', 'far'].map((name) => holderOf(site, name, '/film.bin')),
  );
  const [b, relay] = await site.visitors('b', 'relay');
  await b.waitForNeighbours(near, relay);
  await relay.waitForNeighbours(b, far);
  await site.kill();
  await Promise.all([near.slow({ from: 3 }), far.slow({ from: 3 })]);

  const response = await open(b, '/film.bin');
  for (const holder of [near, far]) await expect.poll(holder.blocksHeld).toBeGreaterThan(0);
  await far.release();
  expect(await response.finish()).toBe(sha256(film));
  await b.waitUntilStored('/film.bin');
});

test('when the only holder leaves, the rest comes from the origin, and all is stored @long', async ({
  serve,
}) => {
  const site = await serve(files, MESH_FIRST);
  const holder = await holderOf(site, 'holder', '/film.bin');
  const b = await site.visitor('b');
  await b.waitForNeighbours(holder);
  await holder.slow({ from: 10 });

  const response = await open(b, '/film.bin');
  await response.readUpTo(10 * BLOCK_BYTES);
  expect(site.requests(b)).not.toContain('/film.bin');
  await holder.page.evaluate(() => window.hopcache.setSharing(false));
  expect(await response.finish()).toBe(sha256(film));
  await b.waitUntilStored('/film.bin');
  expect(site.requests(b).filter((url) => url === '/film.bin')).toHaveLength(1);
});

test('ranges of a file that only a peer holds are answered as a server would @long', async ({
  serve,
}) => {
  // With no room for the file, every range has to come over the link.
  const site = await serve(files, MESH_FIRST);
  const holder = await holderOf(site, 'holder', '/film.bin');
  await site.restart({ settings: { storeBytes: 100_000 } });
  const b = await site.visitor('b');
  await b.waitForNeighbours(holder);
  await site.kill();

  const size = film.length;
  const ask = (range: string, more = {}) => b.fetch('/film.bin', { headers: { range, ...more } });
  const part = (start: number, end: number) => ({
    status: 206,
    detail: 'peer',
    sha256: sha256(film.subarray(start, end)),
    headers: {
      'content-range': `bytes ${start}-${end - 1}/${size}`,
      'content-length': String(end - start),
    },
  });
  const middle = await ask('bytes=2621439-2621440');
  expect(middle).toMatchObject(part(10 * BLOCK_BYTES - 1, 10 * BLOCK_BYTES + 1));
  expect(new Set(await holder.blocksRead())).toEqual(new Set([0, 9, 10]));
  expect(await ask('bytes=0-1')).toMatchObject(part(0, 2));
  expect(await ask('bytes=-300000')).toMatchObject(part(size - 300_000, size));
  expect(await ask('bytes=5500000-')).toMatchObject(part(5_500_000, size));
  expect(await ask(`bytes=${size}-`)).toMatchObject({
    status: 416,
    headers: { 'content-range': `bytes */${size}` },
  });
  const ifRange = (etag: string) => ask('bytes=-9', { 'if-range': etag });
  expect(await ifRange(middle.headers.etag)).toMatchObject(part(size - 9, size));
  expect(await ifRange('"older"')).toMatchObject({ status: 200, sha256: sha256(film) });
});

/** Plays a moment from that time on, and returns the strongest of red, green and blue in the corner. */
async function watchFrom(seconds: number) {
  const video = document.querySelector('video') as HTMLVideoElement;
  if (!video.src) video.src = '/talk.webm';
  else video.currentTime = seconds;
  await video.play();
  for (let shownAt = -1; shownAt <= seconds;) {
    shownAt = await new Promise((resolve) =>
      video.requestVideoFrameCallback((_now, { mediaTime }) => resolve(mediaTime)),
    );
  }
  video.pause();
  const context = new OffscreenCanvas(8, 8).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.drawImage(video, 0, 0);
  const colours = [...context.getImageData(4, 4, 1, 1).data.subarray(0, 3)];
  return ['red', 'lime', 'blue'][colours.indexOf(Math.max(...colours))];
}

test('a video that only a peer holds plays and seeks, next door and through a relay @long', async ({
  serve,
  browser,
}) => {
  const video = await makeVideo(browser, 90);
  const blockAt = (seconds: number) => Math.floor((video.length * seconds) / 90 / BLOCK_BYTES);
  const page = html('Home', '<video muted></video>');
  const site = await serve({ 'index.html': page, 'talk.webm': video }, MESH_FIRST);
  await site.topology(['near', 'holder'], ['holder', 'relay'], ['relay', 'far']);
  const holder = await holderOf(site, 'holder', '/talk.webm');
  const [near, relay, far] = await site.visitors('near', 'relay', 'far');
  await holder.waitForNeighbours(near, relay);
  await relay.waitForNeighbours(holder, far);
  await site.kill();
  // Far too slow to be waited for.
  await holder.slow({ from: blockAt(5), to: blockAt(84), ms: 1000 });

  for (const [viewer, hops] of [
    [near, 1],
    [far, 2],
  ] as const) {
    expect(await viewer.frame.evaluate(watchFrom, 0)).toBe('red');
    expect(await viewer.frame.evaluate(watchFrom, 86)).toBe('blue');
    const tail = await viewer.fetch('/talk.webm', { headers: { range: 'bytes=-300000' } });
    const expected = {
      status: 206,
      detail: 'peer',
      hops,
      sha256: sha256(video.subarray(-300_000)),
    };
    expect(tail).toMatchObject(expected);
    await viewer.leave();
  }
  expect(await holder.blocksRead()).not.toContain(blockAt(75));
});

test('a recording that is skipped into and played to its end is stored @long', async ({
  desk,
  origin,
  visit,
  browser,
}) => {
  const video = await makeVideo(browser, 90);
  await desk.write({
    'site/index.html': html('Home', '<video muted></video>'),
    'site/talk.webm': video,
  });
  const server = await desk.start('serve', 'site', ...STEADY);
  // The player's first request gets only the opening, as on a slow link.
  let isStingy = true;
  const host = await origin((request, response) => {
    const { url, headers } = request;
    const isCut = isStingy && url.includes('talk') && /^(bytes=0-.*)?$/.test(headers.range ?? '');
    isStingy &&= !isCut;
    get(new URL(url, server.url), { headers }, async (answer) => {
      response.writeHead(answer.statusCode, answer.headers);
      if (isCut) response.write((await buffer(answer)).subarray(0, 4 * BLOCK_BYTES));
      else answer.pipe(response);
    });
  });
  const viewer = await visit('viewer', host.url);
  await viewer.frame.evaluate(watchFrom, 0);
  expect(await viewer.frame.evaluate(watchFrom, 89)).toBe('blue');
  await viewer.frame.evaluate(() => document.querySelector('video').play());
  await viewer.waitUntilStored('/talk.webm');
  expect(await viewer.fetch('/talk.webm')).toMatchObject({
    detail: 'local',
    sha256: sha256(video),
  });
});
