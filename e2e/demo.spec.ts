import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from '../src/testing/index.ts';
import { violations } from './fixtures/accessibility.ts';

const DEMO = fileURLToPath(new URL('../public', import.meta.url));
const PAGES = readdirSync(DEMO, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.html'))
  .map((name) => `/${name.replaceAll('\\', '/').replace(/index\.html$/, '')}`);

test('every link of the demo leads somewhere on the site, and every page is linked', async ({
  serve,
}) => {
  const site = await serve(DEMO);
  const a = await site.visitor('a');
  const failed: string[] = [];
  a.page.on('response', (response) => response.ok() || failed.push(response.url()));
  const links = new Set<string>();
  const places = new Set<string>();
  for (const path of PAGES) {
    await a.goto(path);
    const found = await a.frame.evaluate(() => ({
      links: [...document.querySelectorAll<HTMLLinkElement>('a, link')].map(({ href }) => href),
      places: [...document.querySelectorAll('[id]')].map(({ id }) => `${location.href}#${id}`),
    }));
    for (const link of found.links) links.add(link);
    for (const place of found.places) places.add(place);
  }

  for (const link of links) {
    expect(link.startsWith(site.url), `${link} is on the site`).toBe(true);
    if (link.includes('#')) expect([...places]).toContain(link);
    else expect(await a.fetch(link), link).toMatchObject({ status: 200 });
  }
  expect(failed).toEqual([]);
  const linked = [...links].map((link) => new URL(link).pathname);
  expect(PAGES.filter((path) => !linked.includes(path))).toEqual(['/404.html']);
});

test('every page of the demo fits a phone, and axe finds nothing in light or dark', async ({
  serve,
}) => {
  const site = await serve(DEMO);
  const a = await site.visitor('a', { context: { viewport: { width: 360, height: 740 } } });
  for (const path of PAGES) {
    await a.goto(path);
    await expect(a.page.getByRole('button', { name: '0 nearby' })).toBeVisible();
    expect(await a.frame.evaluate(() => document.documentElement.scrollWidth), path).toBe(360);
    for (const colorScheme of ['light', 'dark'] as const) {
      await a.page.emulateMedia({ colorScheme });
      expect(await violations(a.frame), `${path}, ${colorScheme}`).toEqual([]);
    }
  }
});

test("the home page's experiment works as it is written", async ({ serve }) => {
  const site = await serve(DEMO);
  const [first, second] = await site.visitors('first', 'second');
  await expect(second.page.getByRole('button', { name: '1 nearby' })).toBeVisible();
  await first.follow('Why the sea glows');
  await first.waitUntilStored('/talks/night-glow/');
  await site.kill();

  const missing: string[] = [];
  second.page.on('response', (response) => response.ok() || missing.push(response.url()));
  await second.follow('Why the sea glows');
  await expect(second.frame.getByRole('heading', { level: 1 })).toHaveText('Why the sea glows');
  await second.page.getByRole('button', { name: 'nearby' }).click();
  await expect(second.page.getByText('From a device nearby, 1 hop away')).toBeVisible();
  await second.follow('Home');
  await expect(second.page.getByRole('button', { name: '1 nearby' })).toBeVisible();
  expect(missing).toEqual([]);
});
