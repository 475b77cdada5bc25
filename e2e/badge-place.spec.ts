import { expect, test, type Tab } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';

const context = { viewport: { width: 390, height: 700 }, isMobile: true, hasTouch: true };
const FIT = '<meta name="viewport" content="width=device-width,initial-scale=1">';
const files = {
  'index.html': html(
    'Home',
    ['long', 'bar', 'wide'].map((name) => `<p><a href="/${name}.html">${name}</a>`).join(''),
    FIT,
  ),
  'long.html': html(
    'Long',
    '<p style="height:2000px"></p><p id="end" style="text-align:right">The last words</p>',
    FIT,
  ),
  'bar.html': html(
    'Bar',
    '<p style="height:2000px"></p><nav style="position:fixed;inset:auto 0 0;display:grid"><button id="end" style="height:60px">Book</button></nav>',
    FIT,
  ),
  'wide.html': html(
    'Wide',
    '<p style="width:1200px;height:3000px;background:linear-gradient(90deg,#cde,#edc)">A timetable</p>',
    FIT,
  ),
};

const pillOf = ({ page }: Tab) => page.locator('hopcache-badge [aria-expanded]');
const panelOf = ({ page }: Tab) => page.locator('hopcache-badge section');
const shot = ({ page }: Tab, name: string) =>
  page.screenshot({ path: test.info().outputPath(`${name}.png`) });

async function coversEnd(tab: Tab) {
  const [pill, end] = await Promise.all([
    pillOf(tab).boundingBox(),
    tab.frame.locator('#end').boundingBox(),
  ]);
  return pill.y + pill.height > end.y;
}

for (const frame of [false, 'always'] as const) {
  test(`with frame: ${frame}, the badge leaves a page's end and its bar free, and closes at a tap outside @long`, async ({
    serve,
  }) => {
    const site = await serve(files, { frame });
    const a = await site.visitor('a', { context });
    await a.follow('long');
    await a.frame.locator('#end').evaluate(() => scrollTo(0, 1e6));
    await expect.poll(() => coversEnd(a)).toBe(false);
    await shot(a, 'end');

    for (const dismiss of [
      () => a.page.touchscreen.tap(8, 8),
      () => a.frame.locator('body').press('Escape'),
    ]) {
      await pillOf(a).tap();
      await expect(panelOf(a)).toBeInViewport({ ratio: 1 });
      await dismiss();
      await expect(panelOf(a)).toBeHidden();
    }

    await a.goto('/bar.html');
    await expect.poll(() => coversEnd(a)).toBe(false);
    await shot(a, 'bar');
  });
}

test('a wide page has the tab to itself, so that it can be zoomed out, and the badge stays in view @long', async ({
  serve,
}) => {
  const site = await serve(files, { frame: 'always' });
  const a = await site.visitor('a', { context });
  await expect.poll(async () => (await a.status()).signaling).toBe(true);
  await a.page.getByRole('link', { name: 'wide' }).tap();
  await a.page.waitForFunction(() => innerWidth > 1000);
  expect(a.page.frames()).toHaveLength(1);
  const isInView = (pill: Element) => {
    const { right, bottom } = pill.getBoundingClientRect();
    const { offsetLeft, offsetTop, width, height } = visualViewport;
    return right <= offsetLeft + width && bottom <= offsetTop + height;
  };
  await expect.poll(() => pillOf(a).evaluate(isInView)).toBe(true);
  await shot(a, 'wide');
});

test('on the offline page, the badge says that the page has not been found @long', async ({
  serve,
}) => {
  const site = await serve(files, { settings: { prefetchBytes: 0 } });
  const a = await site.visitor('a', { context });
  await site.kill();
  await a.page.getByRole('link', { name: 'long' }).tap();
  await expect(a.page).toHaveTitle('Page not here yet');
  await pillOf(a).tap();
  await expect(panelOf(a)).toContainText('Not found yet');
  await shot(a, 'missing');
});

test('an old copy stops being called one when the website is back, or offers the latest @long', async ({
  serve,
}) => {
  const site = await serve(files, { ttl: 0 });
  const [a, b] = await Promise.all([
    site.visitor('a', { context }),
    site.visitor('b', { context, path: '/long.html' }),
  ]);
  await Promise.all([a.waitUntilStored('/'), b.waitUntilStored('/long.html')]);
  await site.kill();
  for (const visitor of [a, b]) {
    await visitor.reload();
    await expect(pillOf(visitor)).toContainText('old copy');
  }
  await site.write({ 'long.html': html('Shorter', '', FIT) });
  await site.restart();
  await expect(pillOf(a)).toHaveText(/^\s*\d nearby\s*$/, { timeout: 40_000 });

  await pillOf(b).tap();
  const latest = b.page.getByRole('button', { name: 'Load the latest' });
  await expect(latest).toBeVisible({ timeout: 40_000 });
  await shot(b, 'latest');
  await latest.tap();
  await expect(b.page).toHaveTitle('Shorter');
});
