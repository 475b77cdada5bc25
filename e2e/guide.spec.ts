import ICAL from 'ical.js';
import { readFile } from 'node:fs/promises';
import { expect } from '../src/testing/index.ts';
import { card, expectSound, open, PHONE, SESSIONS, tab, test } from './fixtures/guide.ts';

const save = (page, title) => card(page, title).getByRole('button').click();
const top = (locator) => locator.evaluate((element) => element.getBoundingClientRect().top);

test('a visitor plans a day, by touch and by keyboard', async ({ serve, write }) => {
  const site = await serve(await write());
  const visitor = await site.visitor('a', { context: PHONE });
  const { page } = visitor;
  const heading = page.getByRole('heading', { level: 1 });
  const titles = page.locator('.session .title');

  await test.step("now and next, in the venue's time", async () => {
    await expect(page.locator('.group', { hasText: 'On now' })).toContainText('Kelp forests');
    await expect(card(page, 'Mud, sand; <silt>')).toContainText('15:00 – 16:00');
    await expect(page.getByText('Times are local to the venue')).toBeVisible();
    await expectSound(page);
  });

  await test.step('the badge opens without covering the tabs', async () => {
    await page.getByRole('button', { name: '0 nearby' }).click();
    await expect(page.getByRole('switch', { name: 'Share with people' })).toBeInViewport();
    const panel = await page.locator('hopcache-badge section').boundingBox();
    expect(panel.y + panel.height).toBeLessThan(await top(page.getByRole('navigation')));
    await tab(page, 'Programme').click();
  });

  await test.step('today opens at the present, and filters by track and room', async () => {
    await expect(heading).toBeFocused();
    await expect(titles).toHaveText([/Kelp/, /Mud/, /Coral/, /Boats/]);
    await expectSound(page);
    await page.getByRole('button', { name: 'Show 1 earlier session' }).click();
    await expect(titles.first()).toHaveText('Dawn chorus');
    await page.getByRole('button', { name: 'Filter' }).click();
    await page.getByLabel('Reefs', { exact: true }).check();
    await expect(titles).toHaveText([/Coral/]);
    await page.getByLabel('Hall A', { exact: true }).check();
    await page.getByRole('button', { name: 'Show 0 sessions' }).click();
    await expect(page.locator('dialog')).toHaveCount(0);
    await page.getByRole('button', { name: 'Clear filters' }).press('Enter');
    await expect(heading).toBeFocused();
    await save(page, 'Mud');
    await save(page, 'Coral');
  });

  await test.step('Back returns to the same place in a long list, and to its link', async () => {
    await page.getByRole('group', { name: 'Days' }).getByRole('button').last().click();
    const link = page.getByRole('link', { name: 'Lightning 50' });
    await expect(async () => {
      // The End key scrolls smoothly, and would go on after the link was put in place.
      await heading.evaluate(() => scrollTo(0, document.documentElement.scrollHeight));
      expect(await link.count()).toBe(1);
    }).toPass({ intervals: [50] });
    await link.evaluate((element) => element.scrollIntoView({ block: 'center' }));
    await link.focus();
    const before = await top(link);
    await page.keyboard.press('Enter');
    await expect(heading).toHaveText('Lightning 50');
    await expect(heading).toBeFocused();
    await page.goBack();
    await expect(link).toBeFocused();
    expect(await top(link)).toBeCloseTo(before, -1);

    await link.evaluate((element) => scrollBy(0, element.getBoundingClientRect().bottom + 10));
    expect(await top(link), 'scrolled out of sight').toBeLessThan(0);
    await page.keyboard.press('Enter');
    await expect(heading).toHaveText('Lightning 50');
    await page.goBack();
    await expect(link).toBeFocused();
  });

  await test.step('search finds names and abstracts, and leads to their pages', async () => {
    await tab(page, 'Search').click();
    await expect(page.getByRole('searchbox')).toBeFocused();
    await page.keyboard.type('OTTER');
    await expect(titles).toHaveText(['Kelp forests']);
    await page.getByRole('searchbox').fill('soren muller');
    await expectSound(page);
    await page.keyboard.press('Enter');
    await page.keyboard.press('Enter');
    await expect(heading).toHaveText('Søren Müller');
    await expectSound(page);
    await titles.click();
    await expect(page.locator('.prose strong')).toHaveText('otters');
    await expect(page.getByRole('link', { name: /slides/i })).toBeVisible();
    await expectSound(page);
  });

  await test.step('favourites outlast a reload, show their clash, and export', async () => {
    await tab(page, 'Saved').click();
    await visitor.reload();
    await expect(card(page, 'Coral')).toContainText('Clashes with Mud');
    const downloading = page.waitForEvent('download');
    await page.getByRole('button', { name: 'Export to calendar' }).click();
    const calendar = ICAL.parse(await readFile(await (await downloading).path(), 'utf8'));
    const events = new ICAL.Component(calendar).getAllSubcomponents('vevent');
    expect(events.map((event) => event.getFirstPropertyValue('summary'))).toEqual([
      'Mud, sand; <silt>',
      'المَرْجان (Coral)',
    ]);
  });

  await test.step("the browser's offer to install is passed on", async () => {
    await page.evaluate(() => {
      const prompt = async () => (window.wasPrompted = true);
      dispatchEvent(Object.assign(new Event('beforeinstallprompt'), { prompt }));
    });
    await tab(page, 'More').click();
    await expect(page.getByRole('switch', { name: 'Keep everything' })).toBeVisible();
    await expectSound(page);
    await page.getByRole('button', { name: 'Install this guide' }).click();
    expect(await page.evaluate(() => window.wasPrompted)).toBe(true);
  });
});

test('corrections and staff posts reach a phone that has only the mesh @long', async ({
  serve,
  write,
}) => {
  const site = await serve(await write());
  await site.topology(['desk', 'ben']);
  const [desk, ben] = await Promise.all([
    site.visitor('desk', { path: '/#/more' }),
    site.visitor('ben', { path: '/#/programme', context: PHONE }),
  ]);
  const { page } = ben;
  const toasts = page.locator('.toasts[aria-live]');
  const call = (method, argument?) =>
    desk.page.evaluate(([name, given]) => window.hopcache[name](given), [method, argument]);
  const keepEverything = async ({ page }) => {
    const toggle = page.getByRole('switch', { name: 'Keep everything offline' });
    await toggle.click();
    await expect(toggle).toContainText(/All .*kB is on this device/);
  };
  await ben.waitForNeighbours(desk);
  await keepEverything(desk);
  for (const title of ['Kelp', 'Mud', 'Coral', 'Boats']) await save(page, title);
  await call('enrol', await site.delegate((await call('staff')).key));
  site.cut({ visitors: [ben] });

  await test.step('a new schedule comes through the desk, and the visitor keeps their place', async () => {
    await page.getByRole('group', { name: 'Days' }).getByRole('button').last().click();
    const reading = card(page, 'Lightning 8');
    await reading.evaluate((element) => {
      // As in a browser that does not anchor the scroll itself.
      document.documentElement.style.overflowAnchor = 'none';
      element.scrollIntoView();
    });
    const before = await top(reading);
    const moved = SESSIONS.map((row) => (row.Id === 'mud' ? { ...row, Start: '14:30' } : row));
    await write(moved.filter(({ Id }) => !['boats', 't0', 't1'].includes(Id)));
    await expect(toasts).toContainText('2 saved sessions have changed');
    expect(await top(reading)).toBeCloseTo(before, -1);
    await expect(page.locator('.source')).toContainText('Updated just now');
    await desk.waitUntilStored('/details.json');
  });

  await site.kill();

  await test.step('with the origin dead, staff are heard, and their text stays text', async () => {
    await call('publish', { topic: 'announcement', content: { text: ['not text'] } });
    await call('publish', { topic: 'announcement', content: { text: '<i>Tea</i> is served' } });
    await expect(toasts).toContainText('<i>Tea</i> is served');
    const change = (content) => call('publish', { topic: 'session-change', content });
    await change({ session: 'kelp', room: 'Hall B' });
    const cancellation = await change({ session: 'coral', cancelled: true });
    await expect(tab(page, 'Saved')).toContainText('4 saved sessions have changed');
    await tab(page, 'Saved').click();
    await expect(page.locator('.flag')).toHaveText([
      /Moved\s+Kelp.*Hall B\s+Was: Hall A/s,
      /Moved\s+Mud.*14:30.*Was: 15:00/s,
      /Cancelled.*Coral/s,
      /Removed from the programme\s+Boats/,
    ]);
    await expectSound(page);
    await call('retract', cancellation.id);
    await page.locator('.flag', { hasText: 'Boats' }).getByRole('button').click();
    await expect(page.locator('.flag')).toHaveCount(2);

    await page.getByRole('link', { name: 'Announcements 2 unread' }).click();
    await expect(page.locator('.post')).toHaveText([/New.*Hall B/s, /New.*Tea/s]);
    await expect(page.getByRole('link', { name: 'Announcements', exact: true })).toBeVisible();
    await expectSound(page);
  });

  await test.step('it fills up from the mesh, and then starts all alone', async () => {
    await tab(page, 'More').click();
    await keepEverything(ben);
    await desk.leave();
    await ben.reload();
    await open(page, '#/search?q=otters', 'Search');
    await expect(card(page, 'Kelp')).toContainText('Was: Hall A');
    await card(page, 'Kelp').getByRole('link').click();
    const slides = await page.getByRole('link', { name: /slides/i }).getAttribute('href');
    expect(await ben.fetch(`/${slides}`)).toMatchObject({ text: 'Otters eat urchins.' });
  });
});

test('a translated guide reads right to left on a desktop, with no Hopcache @long', async ({
  serve,
  write,
}) => {
  const strings = { 'nav.programme': 'البرنامج' };
  const site = await serve(await write(SESSIONS, { language: 'ar', strings }));
  const context = { viewport: { width: 1280, height: 800 }, serviceWorkers: 'block' as const };
  const { page } = await site.visitor('a', { context });
  await open(page, '#/programme', 'البرنامج');
  const x = async (locator) => (await locator.boundingBox()).x;
  expect(await x(page.getByRole('navigation'))).toBeGreaterThan(1000);
  expect(await x(card(page, 'Mud'))).toBeGreaterThan(await x(card(page, 'Coral')));
  await expectSound(page);

  await open(page, '#/session/gone', 'Not in this guide');
  await tab(page, 'More').click();
  await page.getByRole('link', { name: 'Speakers' }).click();
  await expect(page.getByRole('link', { name: 'Søren Müller' })).toBeVisible();
});
