import { readFileSync } from 'node:fs';
import {
  expect,
  INSECURE_HOST,
  test,
  type Site,
  type Tab,
  type Visitor,
} from '../src/testing/index.ts';
import { expectAt, step, withoutNavigationApi } from './fixtures/browsing.ts';
import { html, noise, pdf, png, sha256 } from './fixtures/files.ts';

const OPT_OUT = '<meta name="hopcache-frame" content="off">';
const BUSTER = '<script>if (top != self) top.location = location</script>';
const HOME = `<a href="/talk/" target="_top">Top</a> <a href="/talk/" target="_blank">Blank</a>
  <a href="/notes.txt" download="mine.txt">Save</a> <a href="/slides.zip">Slides</a>
  <a href="/guide.pdf">Guide</a> <a href="/map.png">Map</a> <a href="/lost/">Lost</a>
  <a href="/nest/">Nest</a> <a href="/buster/">Buster</a> <a href="/app/">App</a>
  <a href="/own/page">Own</a> <a href="/own/denied">Denied</a> <a href="/own/away">Away</a>
  <form action="/talk/" target="_top"><input name="q" value="kelp"><button>Search</button></form>
  <form action="/own/denied" method="post"><input name="seat" value="7"><button>Book</button></form>`;
const files = {
  'index.html': html('Home', HOME),
  'talk/index.html': html('Talk', '<a href="/">Home</a>'),
  'lost/index.html': html('Lost'),
  'nest/index.html': html('Nest', '<iframe title="Inner" src="/inner.html"></iframe>'),
  'inner.html': html('Inner', '<a href="/talk/">Within</a> <a href="/" target="_top">Out</a>'),
  'buster/index.html': html('Buster', '', BUSTER),
  'app/index.html': html('App', '<a href="/talk/">Talk</a>', OPT_OUT),
  'notes.txt': 'Bring a cup.',
  'slides.zip': noise(1000),
  'guide.pdf': pdf('Bring a cup'),
  'map.png': png(3000, 20, [0, 90, 200]),
};

const click = (tab: Tab, name: string) => tab.frame.getByText(name, { exact: true }).click();
const isFramed = (tab: Tab) => tab.frame !== tab.page.mainFrame();
const elsewhere = (site: Site) => site.url.replace('127.0.0.1', INSECURE_HOST);

async function download(tab: Tab, name: string) {
  const [saved] = await Promise.all([tab.page.waitForEvent('download'), click(tab, name)]);
  return [saved.suggestedFilename(), sha256(readFileSync(await saved.path()))];
}

async function backHome(tab: Tab) {
  await step(tab, -1);
  await expectAt(tab, '/', 'Home');
  await tab.frame.waitForLoadState();
}

test('with no server, every way to move within the site keeps the links', async ({ serve }) => {
  const site = await serve(files);
  const [a, b] = await site.chain('a', 'b');
  await a.read(
    '/talk/',
    '/nest/',
    '/inner.html',
    '/notes.txt',
    '/slides.zip',
    '/guide.pdf',
    '/map.png',
  );
  await site.kill();
  const { id, neighbours } = await b.status();

  // A download leaves even the first page as it is.
  expect(await download(b, 'Save')).toEqual(['mine.txt', sha256(files['notes.txt'])]);
  expect(await download(b, 'Slides')).toEqual(['slides.zip', sha256(files['slides.zip'])]);
  await expect(b.page.getByRole('heading')).toHaveText('Home');
  await b.page.evaluate(() => location.assign('/talk/'));
  await expectAt(b, '/talk/', 'Talk');
  await b.follow('Home');
  expect(await download(b, 'Save')).toEqual(['mine.txt', sha256(files['notes.txt'])]);
  expect(await download(b, 'Slides')).toEqual(['slides.zip', sha256(files['slides.zip'])]);
  await expectAt(b, '/', 'Home');

  await b.follow('Top');
  await expectAt(b, '/talk/', 'Talk');
  await b.frame.evaluate(() => top.location.assign('/?again'));
  await expectAt(b, '/?again', 'Home');
  await click(b, 'Search');
  await expectAt(b, '/talk/?q=kelp', 'Talk');
  await b.follow('Home');

  await b.follow('Map');
  await expect(b.page).toHaveTitle(/map\.png/);
  expect((await b.frame.locator('img').boundingBox()).width).toBeCloseTo(1280, -1);
  expect((await b.status()).page).toMatchObject({ detail: 'peer', hops: 1 });
  await backHome(b);
  expect(await b.follow('Guide')).toMatchObject({ status: 200, detail: 'peer' });
  await expect(b.page).toHaveURL('/guide.pdf');
  await expect(b.page).toHaveTitle('guide.pdf');
  await backHome(b);
  // As on Android.
  await b.page.evaluate(() =>
    Object.defineProperty(navigator, 'pdfViewerEnabled', { value: false }),
  );
  expect(await download(b, 'Guide')).toEqual(['guide.pdf', sha256(files['guide.pdf'])]);

  expect(await b.follow('Lost')).toMatchObject({ status: 504 });
  await expect(b.page).toHaveTitle('Page not here yet');
  expect((await b.status()).page).toBeNull();
  await backHome(b);

  await b.waitForStatus({ uplink: false });
  await click(b, 'Book');
  await expect.poll(() => b.frame.url()).toMatch(/^chrome-error:/);
  await backHome(b);

  await b.follow('Nest');
  const inner = b.frame.frameLocator('iframe');
  await inner.getByText('Within').click();
  await expect(inner.getByRole('heading')).toHaveText('Talk');
  await expectAt(b, '/nest/', 'Nest');
  await step(b, -1);
  await inner.getByText('Out').click();
  await expectAt(b, '/', 'Home');

  const [popup] = await Promise.all([b.context.waitForEvent('page'), click(b, 'Blank')]);
  await expect(popup).toHaveTitle('Talk');
  expect(await b.status()).toMatchObject({ id, neighbours, leader: true });
});

/** Stands in for an origin that has pages of its own, which nobody shares. */
async function ownPages(site: Site, { context }: Visitor) {
  const asked: string[] = [];
  await context.route('**/own/*', (route) => {
    const request = route.request();
    const name = request.url().replace(/.*\//, '');
    asked.push([request.method(), name, request.postData()].join(' ').trim());
    if (name === 'away') {
      return route.fulfill({ status: 302, headers: { location: `${elsewhere(site)}talk/` } });
    }
    const headers = name === 'denied' ? { 'x-frame-options': 'DENY' } : {};
    return route.fulfill({ contentType: 'text/html', headers, body: html(name) });
  });
  return asked;
}

test('what cannot be framed gets the whole tab, and Back returns from it @long', async ({
  serve,
}) => {
  const site = await serve(files, { frame: 'always' });
  const a = await site.visitor('a');
  const asked = await ownPages(site, a);

  // The host and its frame share one request.
  expect(await a.goto('/own/page')).toMatchObject({ status: 200, detail: 'origin' });
  await expectAt(a, '/own/page', 'page');
  expect([isFramed(a), (await a.status()).page, asked]).toEqual([true, null, ['GET page']]);
  expect(await a.goto('/map.png')).toMatchObject({ headers: { 'content-type': 'image/png' } });
  await a.page.goto('/buster/').catch(() => undefined);
  await expect.poll(() => isFramed(a)).toBe(false);
  await expectAt(a, '/buster/', 'Buster');

  await a.goto('/');
  const { id } = await a.status();
  await click(a, 'Denied');
  await expectAt(a, '/own/denied', 'denied');
  expect([isFramed(a), (await a.status()).id]).toEqual([true, id]);

  await a.goto('/');
  for (const [name, path, title] of [
    ['Book', '/own/denied', 'denied'],
    ['Away', `${elsewhere(site)}talk/`, 'Talk'],
    ['Buster', '/buster/', 'Buster'],
    ['App', '/app/', 'App'],
  ]) {
    await test.step(name, async () => {
      await click(a, name);
      await expect(a.page.getByRole('heading')).toHaveText(title);
      await expectAt(a, path, title);
      await backHome(a);
    });
  }
  expect(asked.filter((line) => line.startsWith('POST'))).toEqual(['POST denied seat=7']);

  const away = `${elsewhere(site)}lost/`;
  await a.frame.evaluate((href) => document.links[0].setAttribute('href', href), away);
  await a.frame.evaluate(() => document.links[0].removeAttribute('target'));
  await click(a, 'Top');
  await expectAt(a, away, 'Lost');
  await backHome(a);
  await a.frame.evaluate((href) => location.assign(href), away);
  await expectAt(a, away, 'Lost');
  expect(a.page.frames()).toHaveLength(1);
});

test('a page that leaves its frame and sends no referrer does not load for ever', async ({
  serve,
}) => {
  const head = `<meta name="referrer" content="no-referrer">${BUSTER}`;
  const site = await serve({ ...files, 'shy.html': html('Shy', '', head) }, { frame: 'always' });
  const a = await site.visitor('a');
  // With this, a host that has started in time would step in.
  await a.context.addInitScript(withoutNavigationApi);
  let loads = 0;
  a.page.on('framenavigated', (frame) => (loads += Number(frame === a.page.mainFrame())));
  await a.page.goto('/shy.html').catch(() => undefined);
  await expect(a.page.getByRole('heading')).toHaveText('Shy');
  expect(loads).toBeLessThan(10);
});

test('a page that leaves its frame at once opens from the first page, and Back returns', async ({
  serve,
}) => {
  const site = await serve(files, { frame: 'always' });
  const a = await site.visitor('a');
  expect(isFramed(a)).toBe(false);
  let loads = 0;
  a.page.on('framenavigated', () => loads++);
  await click(a, 'Buster');
  await expect(a.page.getByRole('heading')).toHaveText('Buster');
  expect(loads).toBeLessThan(10);
  await backHome(a);
});

test('a single-page app opts out, by a tag or for the whole site @long', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a', { path: '/app/' });
  expect(await a.reload()).toMatchObject({ status: 200 });
  expect([isFramed(a), (await a.status()).leader]).toEqual([false, true]);

  // A router that uses the Navigation API keeps its navigations, even with no opt-out.
  const b = await site.visitor('b');
  await b.page.evaluate(() =>
    navigation.addEventListener('navigate', (event) => event.intercept()),
  );
  await click(b, 'Nest');
  await expectAt(b, '/nest/', 'Home');
  expect(b.page.frames()).toHaveLength(1);

  await site.restart({ frame: false });
  const c = await site.visitor('c');
  await c.follow('Top');
  await expectAt(c, '/talk/', 'Talk');
  expect(c.page.frames()).toHaveLength(1);
});
