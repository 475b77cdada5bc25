import { html, noise, png, sha256 } from './fixtures/files.ts';
import { expect, test } from './fixtures/hall.ts';

/** The figures in the manual come from 1,000 pictures. */
const PICTURES = Number(process.env.HOPCACHE_PICTURES ?? 240);

test('a page of many pictures comes whole over a slow link, those in view first @long', async ({
  serve,
  hall,
}) => {
  test.setTimeout(60_000 + 500 * PICTURES);
  const paths = Array.from({ length: PICTURES }, (_, at) => `/${at}.png`);
  const tags = paths.map((path) => `<img src="${path}" alt="" width="300" height="300">`);
  const site = await serve({
    'index.html': html('Home', '<a href="/gallery.html#end">Gallery</a>'),
    // The last is the one in view, and the last that the browser asks for.
    'gallery.html': html(
      'Gallery',
      `${tags.join('')}<style>img{display:block}img:last-of-type{position:fixed;top:0}img:not(:last-of-type){position:absolute;top:5000px}</style>`,
    ),
    ...Object.fromEntries(
      paths.map((path) => [
        path.slice(1),
        Buffer.concat([png(1, 1, [0, 90, 90]), noise(70_000, path)]),
      ]),
    ),
  });
  const [holder, reader] = await Promise.all([
    hall.phone('holder', site),
    hall.phone('reader', site),
  ]);
  await holder.page.evaluate(
    async (all) => {
      for (const path of all) await (await fetch(path)).blob();
    },
    ['/gallery.html', ...paths],
  );
  await expect.poll(async () => (await holder.status()).stored.documents).toBe(PICTURES + 2);
  await reader.waitForNeighbours(holder);
  await site.kill();
  reader.wifi.limit(4e6);

  await reader.page.getByRole('link').click();
  await expect.poll(() => reader.frame.title()).toBe('Gallery');
  await reader.frame.waitForFunction(() => document.readyState === 'complete', null, {
    timeout: 0,
    polling: 250,
  });
  const { broken, place, ms } = await reader.frame.evaluate(() => {
    const ends = [...document.images].map(
      ({ src }) => performance.getEntriesByName(src)[0]?.responseEnd,
    );
    return {
      broken: [...document.images].filter(({ naturalWidth }) => naturalWidth === 0).length,
      place: ends.filter((end) => end < ends.at(-1)).length,
      ms: Math.round(performance.now()),
    };
  });
  console.log(`${PICTURES} pictures came in ${ms} ms, and the one in view after ${place} others.`);
  expect(broken).toBe(0);
  expect(place).toBeLessThan(PICTURES / 2);
  expect(await reader.fetch('/')).toMatchObject({ detail: 'local' });
});

async function holderAndReader(serve, hall, bytes: Buffer) {
  const site = await serve({ 'index.html': html('Home'), 'film.bin': bytes });
  const [holder, reader] = await Promise.all([
    hall.phone('holder', site),
    hall.phone('reader', site),
  ]);
  await holder.read('/film.bin');
  await holder.waitUntilStored('/film.bin');
  await reader.waitForNeighbours(holder);
  await site.kill();
  return reader;
}

test('a transfer outlasts the long silence that follows a run of lost packets @long', async ({
  serve,
  hall,
}) => {
  test.slow();
  const film = noise(1e6);
  const reader = await holderAndReader(serve, hall, film);
  const mend = reader.wifi.lose(100, 600);
  // The length of the fault, which is past every deadline of a link that is not moving.
  setTimeout(mend, 11_000);
  expect(await reader.fetch('/film.bin')).toMatchObject({ sha256: sha256(film), detail: 'peer' });
});

test('with a fifth of the packets lost, 1 MB still comes @long', async ({ serve, hall }) => {
  test.skip(!process.env.HOPCACHE_LOSS, 'It takes minutes, and how many is left to chance.');
  test.setTimeout(600_000);
  const film = noise(1e6);
  const reader = await holderAndReader(serve, hall, film);
  reader.wifi.lose(20);
  const startMs = Date.now();
  expect(await reader.fetch('/film.bin')).toMatchObject({ sha256: sha256(film), detail: 'peer' });
  console.log(`1 MB came in ${Date.now() - startMs} ms.`);
});
