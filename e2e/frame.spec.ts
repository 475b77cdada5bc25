import { expect, test, type Tab } from '../src/testing/index.ts';
import { expectAt, step, withoutNavigationApi } from './fixtures/browsing.ts';
import { html, png } from './fixtures/files.ts';

const TALL = '<div style="height:3000px"></div>';
const PAGES = Array.from({ length: 20 }, (_, at) => `/page/${at + 1}/`);

const scrollOf = (tab: Tab) => tab.frame.evaluate(() => scrollY).catch(() => undefined);

test('with no server, a newcomer and a returning visitor click through twenty pages that only another holds @long', async ({
  serve,
}) => {
  const next = (at: number) => `<a href="${PAGES[at] ?? '/'}">Next</a>`;
  const site = await serve({
    'index.html': html('Home', `<input aria-label="Note"> ${next(0)}`),
    'late/index.html': html('Late'),
    ...Object.fromEntries(
      PAGES.flatMap((path, at) => [
        [`${path}index.html`, html(`Page ${at + 1}`, `<img src="p.png" alt=""> ${next(at + 1)}`)],
        [`${path}p.png`, png(at + 1, 1, [0, 0, 0])],
      ]),
    ),
  });
  await site.topology(['holder', 'newcomer'], ['holder', 'returning']);
  const [holder, newcomer, returning] = await site.visitors('holder', 'newcomer', 'returning');
  await holder.read('/late/', ...PAGES.flatMap((path) => [path, `${path}p.png`]));
  await returning.reload();
  await holder.waitForNeighbours(newcomer, returning);
  // The first visit is the page itself, loaded once.
  expect(newcomer.page.frames()).toHaveLength(1);
  expect(site.requests(newcomer)).toEqual(['/']);
  await site.kill();

  const browse = async (visitor: Tab) => {
    const { id, neighbours } = await visitor.status();
    for (const [at, path] of PAGES.entries()) {
      expect(await visitor.follow('Next')).toMatchObject({ status: 200, detail: 'peer', hops: 1 });
      const width = await visitor.frame.evaluate(() => document.images[0].naturalWidth);
      expect([visitor.page.url(), width]).toEqual([new URL(path, site.url).href, at + 1]);
    }
    const same = { id, neighbours, page: { detail: 'peer', hops: 1 } };
    expect(await visitor.status()).toMatchObject({ ...same, leader: true });
    expect(await visitor.frame.evaluate(() => hopcache.status())).toMatchObject(same);
    await expect(visitor.page.getByRole('button', { name: '1 nearby' })).toBeVisible();
    await expect(visitor.frame.locator('hopcache-badge')).toHaveCount(0);
  };
  await Promise.all([browse(newcomer), browse(returning)]);

  for (const visitor of [newcomer, returning]) {
    for (const [by, at] of [
      [-1, 19],
      [-1, 18],
      [-10, 8],
      [2, 10],
    ]) {
      await step(visitor, by);
      await expectAt(visitor, PAGES[at - 1], `Page ${at}`);
    }
    await step(visitor, -10);
    await expectAt(visitor, '/', 'Home');
  }

  // The old host finds the page before it gives way to the new one.
  expect(await returning.goto('/late/')).toMatchObject({ status: 200, detail: 'peer', hops: 1 });
  await expectAt(returning, '/late/', 'Late');
  expect((await returning.status()).page).toMatchObject({ detail: 'peer', hops: 1 });
});

const book = {
  'index.html': html('Home', `<input aria-label="Note">${TALL}<a href="/one/">One</a>`),
  'one/index.html': html('One', `${TALL}<a href="/two/">Two</a>`),
  'two/index.html': html(
    'Two',
    `<a href="#end">End</a><p id="start">Start</p>${TALL}<p id="end">The end</p>`,
  ),
};

for (const { who, isReturning, initScripts } of [
  { who: 'a first visit', isReturning: false, initScripts: [] },
  { who: 'a later visit @long', isReturning: true, initScripts: [] },
  {
    who: 'a browser with no Navigation API @long',
    isReturning: false,
    initScripts: [withoutNavigationApi],
  },
]) {
  test(`history, scrolling, fragments and reloads behave on ${who}`, async ({ serve }) => {
    const site = await serve(book, { frame: 'always' });
    const a = await site.visitor('a', { initScripts });
    if (isReturning) await a.reload();
    const entries = await a.page.evaluate(() => history.length);
    await a.frame.getByLabel('Note').fill('Bring a cup');
    await a.follow('One');
    await a.follow('Two');
    await expectAt(a, '/two/', 'Two');
    await a.frame.getByRole('link', { name: 'End' }).click();
    await expectAt(a, '/two/#end', 'Two');
    await a.frame.evaluate(() => history.pushState({ day: 2 }, '', '?day=2'));
    await expect(a.page).toHaveURL('/two/?day=2');
    expect(await a.page.evaluate(() => history.length)).toBe(entries + 4);

    await step(a, -1);
    await expectAt(a, '/two/#end', 'Two');
    await step(a, -2);
    await expectAt(a, '/one/', 'One');
    await expect.poll(() => scrollOf(a)).toBeGreaterThan(2000);
    await step(a, -1);
    await expectAt(a, '/', 'Home');
    await expect.poll(() => scrollOf(a)).toBeGreaterThan(2000);
    await expect(a.frame.getByLabel('Note')).toHaveValue('Bring a cup');
    await step(a, 1);
    await expectAt(a, '/one/', 'One');
    await step(a, 3);
    await expectAt(a, '/two/?day=2', 'Two');

    await a.frame.evaluate(() => scrollTo(0, 1234));
    await a.reload();
    await expectAt(a, '/two/?day=2', 'Two');
    await expect.poll(() => scrollOf(a)).toBe(1234);
    expect(await a.frame.evaluate(() => history.state)).toEqual({ day: 2 });
    await step(a, -3);
    await expectAt(a, '/one/', 'One');
    await step(a, -1);
    await expectAt(a, '/', 'Home');

    // Playwright's own steps work too.
    await a.page.goForward();
    await expectAt(a, '/one/', 'One');

    // A deep link, and then a fragment typed into the address bar.
    await a.goto('/two/#end');
    await expect(a.frame.getByText('The end')).toBeInViewport();
    await a.page.goto('/two/#start');
    await expect(a.frame.getByText('Start')).toBeInViewport();
  });
}

test('on a first visit, Back is followed the moment after the last Back has arrived', async ({
  serve,
}) => {
  const visitor = await (await serve(book, { frame: 'always' })).visitor('a');
  await visitor.follow('One');
  await visitor.follow('Two');
  await visitor.page.evaluate(() => {
    const again = () => history.back();
    document.querySelector('iframe').addEventListener('load', again, { once: true });
    history.back();
  });
  await expectAt(visitor, '/', 'Home');
});
