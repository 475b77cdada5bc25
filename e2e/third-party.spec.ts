import { createHash } from 'node:crypto';
import { expect } from '../src/testing/index.ts';
import { font, html } from './fixtures/files.ts';
import { test } from './fixtures/routes.ts';

const LIBRARY = 'document.documentElement.dataset.library = "ran"';
const ASSETS: Record<string, [string, string | Buffer]> = {
  '/library.js': ['text/javascript', LIBRARY],
  '/tracker.js': ['text/javascript', 'document.documentElement.dataset.tracker = "ran"'],
  '/fonts/css?family=Wedge': [
    'text/css',
    '@font-face{font-family:W;src:url(w.otf)} b{font:10px W}',
  ],
  '/fonts/w.otf': ['font/otf', font(7)],
};

test('listed assets of another host come from a peer, and one that is not listed does not hang the page @long', async ({
  serve,
  origin,
}) => {
  let isSilent = false;
  const cdn = await origin(({ url = '' }, response) => {
    const [type, body] = ASSETS[url] ?? [];
    if (!isSilent)
      response
        .writeHead(200, { 'content-type': type, 'access-control-allow-origin': '*' })
        .end(body);
  });
  const integrity = `sha256-${createHash('sha256').update(LIBRARY).digest('base64')}`;
  const head = `<script src="${cdn.url}/tracker.js"></script>
    <script src="${cdn.url}/library.js" integrity="${integrity}" crossorigin></script>
    <link rel="stylesheet" href="${cdn.url}/fonts/css?family=Wedge">`;
  const site = await serve(
    {
      'index.html': html('Home', '<a href="/map.html">Map</a>'),
      'map.html': html('Map', '<b>A</b>', head),
    },
    { args: ['--third-party', `${cdn.url}/library.js`, '--third-party', `${cdn.url}/fonts/*`] },
  );
  const [a, b] = await site.visitors('a', 'b');
  const ran = (visitor: typeof a) =>
    visitor.frame.evaluate(() => Object.keys(document.documentElement.dataset).sort());
  await a.follow('Map');
  expect(await ran(a)).toEqual(['library', 'tracker']);
  await expect.poll(() => a.stored()).toHaveLength(5);
  await b.waitForNeighbours(a);

  isSilent = true;
  await site.kill();
  expect(await b.fetch(`${cdn.url}/library.js`)).toMatchObject({ detail: 'peer', text: LIBRARY });
  expect(await b.follow('Map')).toMatchObject({ detail: 'peer' });
  expect(await ran(b)).toEqual(['library']);
  await expect.poll(async () => (await b.frame.locator('b').boundingBox())?.width).toBe(70);
  await expect(b.fetch(`${cdn.url}/api`)).rejects.toThrow('Failed to fetch');
});
