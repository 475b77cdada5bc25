import ICAL from 'ical.js';
import { readFile } from 'node:fs/promises';
import { expect } from '../src/testing/index.ts';
import { card, expectSound, open, PHONE, tab, test } from './fixtures/guide.ts';

const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
const talk = (Start, End, Room, Title, more = {}) => ({
  ...{ Start: `2024-12-${Start}Z`, End: `2024-12-${End}Z`, Room, Title },
  ...{ Speakers: '', Type: 'Talk', Language: 'en', ...more },
});
/** No row has an id. */
const CONGRESS = [
  talk('27T10:00', '29T16:00', 'Loft', 'Long hack'),
  talk('28T10:00', '28T11:00', 'Hall 1', 'Kelp forrests', { Language: 'de, en' }),
  ...[11, 12, 13].map((hour) => talk(`28T${hour}:00`, `28T${hour}:45`, 'Yard', 'Guided tour')),
  talk('29T00:55', '29T02:00', 'Hall 1', 'Night quiz', { Type: 'Game' }),
  talk('29T11:00', '29T12:00', 'Hall 1', 'Closing'),
  ...Array.from({ length: 48 }, (_, n) =>
    talk(`28T${14 + (n % 8)}:00`, `28T${14 + (n % 8)}:50`, `Hall ${1 + (n >> 3)}`, `Topic ${n}`, {
      Speakers: `${String.fromCharCode(65 + (n % 24))}da Ek${n}`,
    }),
  ),
];
const star = (page, title) => card(page, title).first().getByRole('button');
const button = (page, name) => page.getByRole('button', { name });

/** A phone with no Hopcache, whose clock the test sets. */
async function phoneAt(site, name, time) {
  const { page } = await site.visitor(name, { context: { ...PHONE, serviceWorkers: 'block' } });
  await page.clock.setFixedTime(`2024-12-${time}Z`);
  await page.reload();
  return page;
}

async function exported(page) {
  const downloading = page.waitForEvent('download');
  await button(page, 'Export to calendar').click();
  const text = await readFile(await (await downloading).path(), 'utf8');
  return new ICAL.Component(ICAL.parse(text))
    .getAllSubcomponents('vevent')
    .map((event) =>
      [
        event.getFirstPropertyValue('summary'),
        event.getFirstPropertyValue('status'),
        event.getFirstSubcomponent('valarm')?.getFirstPropertyValue('trigger'),
      ].join(' '),
    );
}

test('a programme of several days is right at every hour, and easy to get around @long', async ({
  serve,
  write,
}) => {
  const site = await serve(await write(CONGRESS, {}, { 'speakers/Kda Ek10.png': PIXEL }, 'UTC'));
  const page = await phoneAt(site, 'a', '28T09:00');
  const titles = page.locator('.session .title');

  await test.step('a session of three days is on each, and one at night has its date', async () => {
    await tab(page, 'Programme').click();
    await expect(card(page, 'Long hack')).toContainText('Fri 27 Dec, 10:00 – Sun 29 Dec, 16:00');
    await page.getByLabel('Jump to a time').selectOption({ label: '00:00' });
    await expect(titles).toHaveText(['Night quiz']);
    await expect(card(page, 'Night quiz')).toContainText('Sun 29 Dec, 00:55');
    await expectSound(page);
    await titles.click();
    await expect(page.getByRole('main')).toContainText('Sunday 29 December');
  });

  await test.step('filters take several values, and are remembered', async () => {
    await tab(page, 'Programme').click();
    await button(page, 'Filter').click();
    for (const name of ['Hall 1', 'Yard', 'German'])
      await page.getByLabel(name, { exact: true }).check();
    await expectSound(page);
    await button(page, 'Show 1 session').click();
    await tab(page, 'Now').click();
    await page.reload();
    await tab(page, 'Programme').click();
    await expect(titles).toHaveText(['Kelp forrests']);
    await button(page, 'Remove filter: German').click();
    await expect(page.getByRole('status')).toHaveText('13 sessions');
    for (const name of ['Hall 1', 'Yard']) await button(page, `Remove filter: ${name}`).click();
  });

  await test.step('the grid jumps to a time, and Back returns to the same place in it', async () => {
    await button(page, 'Grid').click();
    const cell = page.getByRole('link', { name: /^Topic 5 / });
    await expect(cell).not.toBeInViewport();
    await page.getByLabel('Jump to a time').selectOption({ label: '19:00' });
    await expect(cell).toBeInViewport();
    await expectSound(page);
    const far = page.getByRole('link', { name: /^Topic 45 / });
    await far.click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Topic 45');
    await page.goBack();
    await expect(far).toBeInViewport();
    await button(page, 'Grid').click();
  });

  await test.step('left overnight on today, it shows the new day', async () => {
    await button(page, '27 Dec').click();
    await button(page, 'Today').click();
    await expect(page).toHaveURL(/day=2024-12-28/);
    await page.clock.setFixedTime('2024-12-29T09:00Z');
    await page.reload();
    await expect(page.getByRole('button', { name: 'Today 29 Dec', pressed: true })).toBeVisible();
    await expect(titles).toHaveText(['Long hack', 'Closing']);
  });

  await test.step('speakers go from A to Z, with photos, and search forgives a typo', async () => {
    await open(page, '#/speakers', 'Speakers');
    await page.getByRole('button', { name: 'K', exact: true }).click();
    await expect(page.locator('main .item').first()).toContainText('Kda Ek10');
    await expect(page.locator('.avatar img')).toHaveJSProperty('naturalWidth', 1);
    await expectSound(page);
    await open(page, '#/search?q=nihgt', 'Search');
    await expect(card(page, 'Night quiz')).toContainText('Sun 29 Dec, 00:55');
  });
});

test("a visitor's plan reminds, outlives edits to the sheet, and passes to another phone @long", async ({
  serve,
  write,
}) => {
  const site = await serve(await write(CONGRESS, {}, {}, 'UTC'));
  const page = await phoneAt(site, 'a', '28T10:30');
  const titles = page.locator('.session .title');
  await tab(page, 'Programme').click();
  await star(page, 'Kelp').click();
  await card(page, 'Guided tour').nth(1).getByRole('button').click();
  await open(page, '#/search?q=quiz', 'Search');
  await star(page, 'Night quiz').click();

  await test.step('Now starts with the current and the next, and a reminder comes once', async () => {
    await tab(page, 'Now').click();
    await expect(page.locator('.group').first()).toContainText(/Now for you\s+Kelp/);
    await expect(page.locator('.group').nth(1)).toContainText(/Next for you.*Guided tour/s);
    await expect(page.locator('.toast')).toHaveCount(0);
    await page.clock.setFixedTime('2024-12-28T11:52Z');
    await page.reload();
    await expect(page.locator('.toast')).toHaveText('At 12:00: Guided tour · Yard');
    await expectSound(page);
    await button(page, 'Dismiss').click();
    await page.reload();
    await expect(page.locator('.group').first()).toContainText('Next for you');
    await expect(page.locator('.toast')).toHaveCount(0);
  });

  await test.step('a double tap takes one star off, with an undo', async () => {
    await tab(page, 'Saved').click();
    await star(page, 'Kelp').dblclick();
    await expect(titles).toHaveText(['Guided tour', 'Night quiz']);
    await button(page, 'Undo').click();
    await expect(titles).toHaveCount(3);
  });

  await test.step('a friend opens the link, or pastes it', async () => {
    await page.getByRole('link', { name: 'Pass to another phone' }).click();
    await expect(page.getByRole('img', { name: 'QR code' })).toBeVisible();
    await expectSound(page);
    const link = await page.locator('code').textContent();
    const friend = await phoneAt(site, 'b', '28T09:00');
    await tab(friend, 'Saved').click();
    await friend.getByRole('link', { name: 'Bring from another phone' }).click();
    await friend.getByLabel('Link to a plan').fill(link.slice(0, -8));
    await button(friend, 'Open').click();
    await expect(friend.getByRole('alert')).toContainText('not a whole link');
    await friend.getByLabel('Link to a plan').fill(`Mine: ${link}.`);
    await button(friend, 'Open').click();
    await star(friend, 'Kelp').click();
    await expectSound(friend);
    await button(friend, 'Save 2 more sessions').click();
    await expect(friend.getByRole('status')).toHaveText('Also saved by you: 3 of 3');
  });

  await test.step('a mended title and a deleted twin keep their stars, and an export cancels what has gone', async () => {
    const mended = CONGRESS.map((row) => ({ ...row, Title: row.Title.replace('rr', 'r') }));
    await write(
      mended.filter((row, index) => index !== 2 && row.Title !== 'Night quiz'),
      {},
      {},
      'UTC',
    );
    await tab(page, 'Saved').click();
    await expect(async () => {
      await page.reload();
      await expect(page.locator('.flag')).toHaveCount(2, { timeout: 2000 });
    }).toPass();
    await expect(page.locator('.flag')).toContainText([
      /Removed.*Night quiz/s,
      /Renamed.*Was: “Kelp forrests”/s,
    ]);
    await expect(card(page, 'Guided tour')).toContainText('12:00');
    await button(page, 'Got it').first().dblclick();
    await expect(page.locator('.flag')).toHaveCount(1);
    await page.getByLabel('Reminders').selectOption('30');
    expect(await exported(page)).toEqual([
      'Kelp forests CONFIRMED -PT30M',
      'Guided tour CONFIRMED -PT30M',
      'Night quiz CANCELLED ',
    ]);
  });
});

test('a guide says when it is ready offline, pictures and all, with the badge in its language @long', async ({
  serve,
  write,
}) => {
  const strings = {
    'badge.nearby.other': '{count} in der Nähe',
    'badge.pair': 'Koppeln',
    'pair.invite': 'Einladen',
  };
  const table = `|${' Rollstuhlgerecht |'.repeat(5)}\n|${'-|'.repeat(5)}\n`;
  const files = {
    'pages/food.md': `# Food\n\n![A plate](plate.png)\n\n${table}`,
    'pages/plate.png': PIXEL,
  };
  const site = await serve(await write(undefined, { language: 'de', strings }, files));
  const visitor = await site.visitor('a', { context: PHONE });
  const { page } = visitor;
  await expect(page.getByText('Ready offline')).toBeVisible();
  await site.kill();
  await visitor.reload();
  await open(page, '#/page/food', 'Food');
  await expect(page.getByAltText('A plate')).toHaveJSProperty('naturalWidth', 1);
  expect(await page.locator('.scrolls').evaluate((box) => box.scrollWidth > box.clientWidth)).toBe(
    true,
  );
  await expectSound(page);
  await button(page, '0 in der Nähe').click();
  await button(page, 'Koppeln').click();
  await expect(button(page, 'Einladen')).toBeVisible();
});
