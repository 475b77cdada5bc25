import { expect, test } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';

const SITE = {
  'index.html': html('Harbour &amp; fair', '<a href="/deep/talks/">Talks</a>'),
  'deep/talks/index.html': html('Talks'),
  'map.html': html('Map of the site'),
  'food.html': html('Food'),
};

test("the built-in page has the site's name, a way home, and what neighbours have, expired or not", async ({
  serve,
}) => {
  const site = await serve(SITE);
  const [a, b] = await site.visitors('a', 'b');
  await a.read('/map.html');
  await b.waitUntilStored('/');
  await b.waitForNeighbours(a);
  await site.kill();
  await site.moveClock(3600);

  expect(await b.follow('Talks')).toMatchObject({ status: 504 });
  await expect(b.frame.getByRole('banner')).toHaveText('Harbour & fair Front page');
  await expect(b.frame.locator('[data-hopcache=nearby] a')).toHaveText(['Map of the site']);
  expect(await b.follow('Map of the site')).toMatchObject({ status: 200 });
});

test("a site's own offline page is kept unasked, with its styles, and gives way to the page", async ({
  serve,
}) => {
  const own = {
    'own/sorry.html': html(
      'Sorry',
      '<link rel="stylesheet" href="s.css"><ul data-hopcache="nearby"></ul>',
    ),
    'own/s.css': 'h1 { color: green }',
  };
  const site = await serve({ ...SITE, ...own }, { args: ['--offline-page', '/own/sorry.html'] });
  const [a, b] = await site.visitors('a', 'b');
  await a.read('/food.html');
  await b.waitUntilStored('/own/sorry.html', '/own/s.css');
  await b.waitForNeighbours(a);
  site.cut();

  expect(await b.follow('Talks')).toMatchObject({ status: 504 });
  await expect(b.frame.getByRole('heading', { name: 'Sorry' })).toHaveCSS(
    'color',
    'rgb(0, 128, 0)',
  );
  expect(await b.frame.evaluate(() => document.compatMode)).toBe('CSS1Compat');
  await expect(b.frame.getByRole('link')).toHaveText(['Food']);
  site.restore();
  await expect(b.page).toHaveTitle('Talks', { timeout: 30_000 });
});
