import { expect, test, type Tab } from '../src/testing/index.ts';
import { violations } from './fixtures/accessibility.ts';
import { html, png } from './fixtures/files.ts';

const PHONE = { viewport: { width: 390, height: 700 }, isMobile: true, hasTouch: true };
const CHAPTERS = '<section>A chapter</section>'.repeat(4);
const files = {
  'index.html': html(
    'Home',
    '<a href="/ar/">Arabic</a>',
    '<style>html { background: red; margin: 2em } iframe { display: none }</style>',
  ),
  'ar/index.html': html(
    'أهلا',
    `<a href="/wide.html">Wide</a> <input aria-label="Name" autofocus>${CHAPTERS}`,
    `<meta name="theme-color" content="#123456"><link rel="manifest" href="app.json">
     <link rel="stylesheet" href="style.css">`,
  )
    .replace('lang="en"', 'lang="ar" dir="rtl"')
    .replace('data:,', 'icon.png'),
  'ar/icon.png': png(16, 16, [0, 90, 200]),
  'ar/app.json': '{ "name": "Arabic" }',
  'ar/style.css': 'section { height: 400px } @media print { section { break-before: page } }',
  'wide.html': '<!doctype html><title>Wide</title><meta name="hopcache-badge" content="off">',
};

const lookOf = ({ page }: Tab) =>
  page.evaluate(() => ({
    title: document.title,
    lang: document.documentElement.lang,
    dir: document.dir,
    colour: document.querySelector('meta[name=theme-color]')?.content,
    links: [...document.querySelectorAll('link:not([rel=stylesheet])')].map(({ href }) =>
      href.replace(location.origin, ''),
    ),
  }));

async function sheetsPrinted({ page }: Tab) {
  return (await page.pdf()).toString('latin1').match(/\/Type \/Page\b/g)?.length;
}

test('a framed page looks, prints and takes keys as it does with the tab to itself @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const plain = await site.visitor('plain', { path: '/ar/', context: PHONE });
  const a = await site.visitor('a', { context: { ...PHONE, permissions: ['geolocation'] } });
  const layout = ({ frame }: Tab) =>
    Promise.all(['html', 'h1', 'input'].map((part) => frame.locator(part).boundingBox()));
  const abilities = ({ frame }: Tab) =>
    frame.evaluate(() => document.featurePolicy.allowedFeatures().sort());
  expect(await sheetsPrinted(plain)).toBe(5);

  // First in the page that became the host, then in the worker's host.
  for (const arrive of [() => a.follow('Arabic'), () => a.reload()]) {
    await arrive();
    expect(a.page.frames()).toHaveLength(2);
    expect(await lookOf(a)).toEqual(await lookOf(plain));
    await expect(a.frame.getByLabel('Name')).toBeFocused();
    expect(await layout(a)).toEqual(await layout(plain));
    expect(await abilities(a)).toEqual(await abilities(plain));
    expect(await sheetsPrinted(a)).toBe(5);
    await a.page.keyboard.type('Noor');
    await expect(a.frame.getByLabel('Name')).toHaveValue('Noor');
    expect(await violations(a.frame)).toEqual([]);
  }

  await a.frame.evaluate(() => {
    document.title = 'New';
    document.querySelector('meta[name=theme-color]').content = 'gold';
    window.print = () => (document.body.dataset.printed = 'yes');
  });
  await expect.poll(() => lookOf(a)).toMatchObject({ title: 'New', colour: 'gold' });
  await a.page.keyboard.press('ControlOrMeta+p');
  await expect(a.frame.locator('body')).toHaveAttribute('data-printed', 'yes');

  const badge = a.page.locator('hopcache-badge');
  await expect(badge).toHaveCount(1);
  await a.follow('Wide');
  expect(await lookOf(a)).toEqual({ title: 'Wide', lang: '', dir: 'ltr', links: [] });
  await expect.poll(() => a.frame.evaluate(() => innerWidth)).toBe(980);
  await expect(badge).toHaveCount(0);
  await a.frame.evaluate(() => history.back());
  await expect(a.page.getByRole('button', { name: 'nearby' })).toBeVisible();
  await expect.poll(() => a.frame.evaluate(() => innerWidth)).toBe(390);

  // With no click first, as after any navigation.
  await a.goto('/ar/');
  await a.frame.getByLabel('Name').blur();
  await a.page.keyboard.press('End');
  await expect.poll(() => a.frame.evaluate(() => scrollY)).toBeGreaterThan(500);
});
