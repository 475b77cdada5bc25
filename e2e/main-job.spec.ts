import { expect, test, type Tab } from '../src/testing/index.ts';
import { font, html, noise, pdf, png, sha256 } from './fixtures/files.ts';

const PHOTO = { width: 64, height: 48, rgb: [200, 30, 90] as [number, number, number] };
const LETTER_WIDTH_EM = 3;

const files = {
  'index.html': html('Home', '<a href="/talk/">The talk</a>'),
  // Several blocks long, so that a navigation which ends the transfer early would lose its last line.
  'talk/index.html': html(
    'The talk',
    `<!-- ${noise(400_000).toString('hex')} --><p>Café at noon — bring a cup.</p>`,
  ),
  'gallery/index.html': html(
    'Gallery',
    '<img src="photo.png" alt="A red wall"> <span>A</span>',
    '<link rel="stylesheet" href="style.css">',
  ),
  'gallery/style.css': `@font-face { font-family: Wedge; src: url(wedge.otf) }
    span { font: 50px Wedge }`,
  'gallery/photo.png': png(PHOTO.width, PHOTO.height, PHOTO.rgb),
  'gallery/wedge.otf': font(LETTER_WIDTH_EM),
  'hand-out é.pdf': pdf('Bring a cup'),
};
const GALLERY = ['/gallery/', '/gallery/style.css', '/gallery/photo.png', '/gallery/wedge.otf'];

/** Far longer than any search, so that on a busy machine the origin still cannot win the race. */
const MESH_FIRST = { originDelayMs: 20_000 };

/** Visits the gallery as a person would, so that the browser asks for its image and font. */
async function readGallery(reader: Tab) {
  await reader.goto('/gallery/');
  await reader.waitUntilStored(...GALLERY);
}

test('with the server killed, B gets a page, an image, a font and a PDF that only A holds', async ({
  serve,
}) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await a.goto('/talk/');
  await readGallery(a);
  await a.read('/hand-out é.pdf');
  const b = await site.visitor('b');
  await b.waitForNeighbours(a);
  await b.waitUntilStored('/');
  expect(await b.stored()).toEqual(['/']);
  // A page is its file with one script added, so the origin says what its right bytes are.
  const page = await (await fetch(new URL('/talk/', site.url))).text();
  expect(sha256(page.replace(/<script[^>]*><\/script>/, ''))).toBe(
    sha256(files['talk/index.html']),
  );

  await site.kill();

  for (const [path, body, type] of [
    ['/talk/', page, 'text/html; charset=utf-8'],
    ['/gallery/photo.png', files['gallery/photo.png'], 'image/png'],
    ['/gallery/wedge.otf', files['gallery/wedge.otf'], 'font/otf'],
    ['/hand-out é.pdf', files['hand-out é.pdf'], 'application/pdf'],
  ] as const) {
    expect(await b.fetch(path), path).toMatchObject({
      status: 200,
      sha256: sha256(body),
      headers: {
        'content-type': type,
        'content-length': String(Buffer.byteLength(body)),
        'x-content-type-options': 'nosniff',
        'cache-status': expect.stringMatching(/^hopcache; hit; ttl=\d+; detail=peer; hops=1$/),
      },
    });
  }
});

test('an image from a peer is drawn, and a font from a peer sets the text', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await readGallery(a);
  const b = await site.visitor('b');
  await b.waitForNeighbours(a);
  await site.kill();

  // In a second tab, so that the first keeps the link while the page loads its parts.
  const sources: Record<string, string | undefined> = {};
  b.context.on('response', (response) => {
    if (!response.fromServiceWorker()) return;
    sources[new URL(response.url()).pathname] = response.headers()['cache-status'];
  });
  const { frame: page } = await b.newTab('/gallery/');

  const photo = await page.getByRole('img').evaluate(async (image: HTMLImageElement) => {
    await image.decode();
    const canvas = new OffscreenCanvas(1, 1).getContext('2d');
    canvas?.drawImage(image, 0, 0);
    const rgb = [...(canvas?.getImageData(0, 0, 1, 1).data ?? [])].slice(0, 3);
    return { width: image.naturalWidth, height: image.naturalHeight, rgb };
  });
  expect(photo).toEqual(PHOTO);
  await expect
    .poll(() => page.locator('main span').boundingBox())
    .toMatchObject({ width: 50 * LETTER_WIDTH_EM });
  for (const path of GALLERY) expect(sources[path], path).toContain('detail=peer');
});

test('with the server killed, following a link opens a page from a peer', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await a.goto('/talk/');
  await a.waitUntilStored('/talk/');
  const b = await site.visitor('b');
  await b.waitForNeighbours(a);
  await site.kill();

  const arrival = await b.follow('The talk');

  expect(arrival).toMatchObject({ status: 200, detail: 'peer', hops: 1 });
  await expect(b.frame.getByText('Café at noon — bring a cup.')).toBeVisible();
  expect((await b.status()).page).toMatchObject({ detail: 'peer', hops: 1 });

  // A reload closes the link, so this works only if B kept what it read.
  await b.waitUntilStored('/talk/');
  expect(await b.reload()).toMatchObject({ status: 200, detail: 'local' });
});

test("in a chain of four, the last gets the first's document over three hops", async ({
  serve,
}) => {
  const site = await serve(files);
  const [a, b, c, d] = await site.chain('a', 'b', 'c', 'd');
  await a.read('/hand-out é.pdf');
  await site.kill();
  for (const other of [b, c, d]) expect(await other.stored()).not.toContain('/hand-out é.pdf');

  expect(await d.fetch('/hand-out é.pdf')).toMatchObject({
    status: 200,
    sha256: sha256(files['hand-out é.pdf']),
    headers: { 'content-type': 'application/pdf' },
    detail: 'peer',
    hops: 3,
  });
});

test("while the server is up, a neighbour's fresh copy spares the origin", async ({ serve }) => {
  const site = await serve(files, MESH_FIRST);
  const photo = '/gallery/photo.png';
  const sha = sha256(files['gallery/photo.png']);
  const a = await site.visitor('a');
  expect(await a.fetch(photo)).toMatchObject({ detail: 'origin', sha256: sha });
  await a.waitUntilStored(photo);
  const b = await site.visitor('b');
  await b.waitForNeighbours(a);

  expect(await b.fetch(photo)).toMatchObject({ detail: 'peer', hops: 1, sha256: sha });
  await b.waitUntilStored(photo);
  expect(await b.fetch(photo)).toMatchObject({ detail: 'local', sha256: sha });

  // What no neighbour holds still comes from the origin, which shows that B's requests are seen.
  expect(await b.fetch('/gallery/wedge.otf')).toMatchObject({ status: 200, detail: 'origin' });
  expect(site.requests(b)).toContain('/gallery/wedge.otf');
  expect(site.requests(b)).not.toContain(photo);
  expect(site.requests(a).filter((url) => url === photo)).toHaveLength(1);
});

test('the three spellings of a page find one document, on a peer and in the store', async ({
  serve,
}) => {
  const spellings = ['/talk/', '/talk/index.html', '/talk/?utm_source=x'];
  const site = await serve(files);
  const a = await site.visitor('a');
  const { sha256: page } = await a.fetch('/talk/index.html?from=poster');
  await a.waitUntilStored('/talk/');
  // Each asker is in range of A alone, and so gets no help from an earlier one.
  await site.topology(...spellings.map((name) => [a, name] as [typeof a, string]));
  const askers = await site.visitors(...spellings);
  await a.waitForNeighbours(...askers);
  await site.kill();

  for (const asker of askers) {
    const spelling = asker.name;
    expect(await asker.fetch(spelling), spelling).toMatchObject({ detail: 'peer', sha256: page });
    expect(await a.fetch(spelling), spelling).toMatchObject({ detail: 'local', sha256: page });
    await expect.poll(() => asker.stored()).toEqual(['/', '/talk/']);
  }
});
