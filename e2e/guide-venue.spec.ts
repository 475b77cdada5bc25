import type { Locator, Page } from '@playwright/test';
import { dirname } from 'node:path';
import decodeQR from 'qr/decode.js';
import { openDemo, type Demo } from '../src/guide/demo/index.ts';
import { pictureOf } from '../src/browser/page/ui/pairing/picture.ts';
import { expect, test } from '../src/testing/index.ts';
import { cliPath } from '../src/testing/server.ts';
import { violations } from './fixtures/accessibility.ts';

const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, locale: 'en-GB' };

let demo: Demo;
test.beforeAll(async () => {
  demo = await openDemo({ timeZone: 'Asia/Kolkata', assetsFolder: dirname(dirname(cliPath())) });
});
test.afterAll(() => demo.close());

const button = (within: Page | Locator, name: string) =>
  within.getByRole('button', { name, exact: true });

const go = (page: Page, hash: string) => page.evaluate((hash) => (location.hash = hash), hash);

async function expectAccessible(page: Page) {
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    expect(await violations(page), `${page.url()}, ${colorScheme}`).toEqual([]);
  }
}

/** What a camera would read from the screen. */
async function readQr(page: Page) {
  const png = await page.getByRole('img', { name: 'QR code' }).screenshot();
  const { width, height, pixels } = await page.evaluate(async (base64) => {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const picture = await createImageBitmap(new Blob([bytes]));
    const { width, height } = picture;
    const context = new OffscreenCanvas(width, height).getContext('2d');
    if (!context) throw new Error('This browser cannot draw.');
    context.drawImage(picture, 0, 0);
    return { width, height, pixels: context.getImageData(0, 0, width, height).data.join() };
  }, png.toString('base64'));
  return decodeQR({ width, height, data: Uint8Array.from(pixels.split(','), Number) });
}

/** Runs in the page. Its camera then films this QR symbol. */
function holdBeforeCamera({ size, path }: { size: number; path: string }) {
  const canvas = Object.assign(document.createElement('canvas'), {
    width: size * 6,
    height: size * 6,
  });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.scale(6, 6);
  navigator.mediaDevices.getUserMedia = async () => {
    const film = canvas.captureStream();
    context.fillStyle = '#fff';
    context.fillRect(0, 0, size, size);
    context.fillStyle = '#000';
    context.fill(new Path2D(path));
    return Object.assign(window, { film }).film;
  };
}

test('a visitor finds a room on the map, reads a page and shares a session @long', async ({
  serve,
}) => {
  const site = await serve(demo.folder);
  const { page, context } = await site.visitor('a', {
    path: '/#/map?room=Hall%20B',
    context: {
      ...PHONE,
      reducedMotion: 'reduce',
      permissions: ['clipboard-read', 'clipboard-write'],
    },
    initScripts: ['navigator.share = async (data) => void (window.shared = data)'],
  });
  const frame = page.getByRole('group', { name: 'Fish Market' });
  const box = () => frame.locator('img').evaluate((image) => image.getBoundingClientRect());

  await test.step('a link to a room opens its map, zoomed in on it', async () => {
    await expect(button(frame, 'Hall B')).toHaveAttribute('aria-pressed', 'true');
    await expect(button(frame, 'Hall B')).toBeInViewport({ ratio: 1 });
    await expect(button(frame, 'Quiet room')).not.toBeInViewport();
    await expect(page.getByRole('link', { name: /^Next/ })).toBeVisible();
    await expectAccessible(page);
  });

  await test.step('keys and buttons move it, and a focused pin comes into sight', async () => {
    // The first zoom follows the room's panel, which varies by the hour. This makes room to pan.
    const { width } = await box();
    await frame.press('+');
    const before = await box();
    expect(before.width).toBeCloseTo(width * 1.6, 0);
    await frame.press('ArrowLeft');
    expect((await box()).x).toBeCloseTo(before.x + 64, 0);
    await button(frame, 'Quiet room').focus();
    await expect(button(frame, 'Quiet room')).toBeInViewport({ ratio: 1 });
    await page.keyboard.press('Enter');
    await expect(page.getByRole('heading', { name: 'Quiet room' })).toBeVisible();
    await button(page, 'Close Quiet room').click();
    await button(page, 'Show the whole map').click();
    await expect(frame.locator('img')).toBeInViewport({ ratio: 0.99 });
  });

  await test.step('so do a pinch, a drag, a double tap and the wheel', async () => {
    const session = await context.newCDPSession(page);
    const whole = await box();
    const [x, y] = [whole.x + whole.width / 2, whole.y + whole.height * 0.43];
    const touch = (type, ...offsets: number[]) =>
      session.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: offsets.map((offset) => ({ x: x + offset, y })),
      });
    const zoom = async () => (await box()).width / whole.width;
    await touch('touchStart', -40, 40);
    await touch('touchMove', -100, 100);
    await touch('touchEnd');
    await expect.poll(zoom).toBeCloseTo(2.5, 1);

    const pinched = await box();
    await touch('touchStart', 0);
    await touch('touchMove', 50);
    await touch('touchEnd');
    await expect.poll(async () => (await box()).x).toBeCloseTo(pinched.x + 50, 0);

    await button(page, 'Show the whole map').click();
    await page.mouse.dblclick(x, y);
    await expect.poll(zoom).toBeCloseTo(2, 1);
    await page.mouse.wheel(0, 2000);
    await expect.poll(zoom).toBeCloseTo(1, 1);
    await button(frame, 'Net Loft').tap();
    await expect(page).toHaveURL(/room=Net\+Loft/);
  });

  await test.step('a page links to a place on the other map', async () => {
    await go(page, '#/page/travel');
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Getting here');
    await expectAccessible(page);
    await page.getByRole('link', { name: 'campsite' }).click();
    const island = page.getByRole('group', { name: 'Island' });
    await expect(button(island, 'Campsite')).toHaveAttribute('aria-pressed', 'true');
  });

  await test.step('the code, the clipboard and the share sheet all get the link', async () => {
    await go(page, '#/share/coral');
    const url = `${site.url}#/session/coral`;
    expect(await readQr(page)).toBe(url);
    await button(page, 'Copy link').click();
    await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(url);
    await button(page, 'Share…').click();
    expect(await page.evaluate('shared.url')).toBe(url);
    await expectAccessible(page);
    await page.getByRole('link', { name: 'Share the whole guide' }).click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Share this guide');
    expect(await readQr(page)).toBe(site.url);
  });
});

test('with the origin dead, a staff phone enrols, announces, edits, retracts and moves a session @long', async ({
  serve,
}) => {
  const site = await serve(demo.folder);
  const [staff, visitor] = await Promise.all([
    site.visitor('staff', { path: '/#/staff', context: { ...PHONE, timezoneId: 'America/Lima' } }),
    site.visitor('visitor', { path: '/#/news', context: PHONE }),
  ]);
  const desk = staff.page;
  const news = visitor.page.getByRole('main');
  const text = desk.getByLabel('Announcement', { exact: true });
  const post = desk.getByRole('article');
  const key = await readQr(desk);
  await staff.waitForNeighbours(visitor);
  await expect(news.getByText('No announcements')).toBeVisible();
  await site.kill();

  await test.step("another phone's code is refused and kept; its own is scanned", async () => {
    const other = await visitor.page.evaluate(() => window.hopcache.staff());
    const pasted = `Code: ${await site.delegate(other.key, { name: 'Stage' })}\n`;
    await desk.getByLabel('Enrolment code').fill(pasted);
    await button(desk, 'Enrol').click();
    await expect(desk.getByRole('main').getByRole('alert')).toContainText(/another/);
    await expect(desk.getByLabel('Enrolment code')).toHaveValue(pasted);
    await expectAccessible(desk);
    await desk.evaluate(holdBeforeCamera, pictureOf(await site.delegate(key)));
    await button(desk, 'Scan code').click();
    await expect(desk.getByText('Publishing as Info desk')).toBeVisible();
    expect(await desk.evaluate('film.active')).toBe(false);
  });

  await test.step('a refusal loses no text, and nor does a look at another screen', async () => {
    const essay = 'Mind the tide. '.repeat(200);
    await text.fill(essay);
    await button(desk, 'Publish').click();
    await expect(desk.getByRole('alert').filter({ hasText: 'Not published' })).toBeVisible();
    await go(desk, '#/programme');
    await expect(text).toBeHidden();
    await desk.goBack();
    await expect(text).toHaveValue(essay);
  });

  await test.step('an announcement reaches the visitor, and so do its edit and its end', async () => {
    await text.fill('Room change: now in Hall B');
    await button(desk, 'Publish').click();
    await expect(news.getByText('Room change: now in Hall B')).toBeVisible();
    await expect(post.getByText('Sent', { exact: true })).toBeVisible();

    await text.fill('Half of another');
    await button(post, 'Edit').click();
    await expect(text).toBeFocused();
    await text.fill('Room change: now in <b>Hall A</b>');
    await button(desk, 'Save changes').click();
    await expect(news.getByText('now in <b>Hall A</b>')).toBeVisible();
    await expect(news.getByText('Hall B')).toBeHidden();
    await expect(post).toContainText('now in <b>Hall A</b>');
    await expect(text).toHaveValue('Half of another');

    await button(post, 'Retract').click();
    await button(post, 'Retract for everyone').click();
    await expect(news.getByText('No announcements')).toBeVisible();
    await expect(post).toHaveCount(0);
  });

  await test.step("a session moves, by the venue's clocks and not the phone's", async () => {
    await button(desk, 'Change a session').click();
    await desk.getByLabel('Find the session').fill('ines glows');
    await desk.getByRole('button', { name: 'Why the sea glows' }).click();
    const start = await desk.getByLabel('Starts').inputValue();
    expect(start).toMatch(/T20:00$/);
    await desk.getByRole('combobox', { name: 'Room' }).fill('Hall B');
    await desk.getByLabel('Starts').fill(start.replace('T20:00', 'T20:30'));
    await expect(desk.getByLabel('Ends')).toHaveValue(/T21:30$/);
    await button(desk, 'Publish').click();
    await expect(news).toContainText(/Why the sea glows.*Hall B.*20:30.*21:30/);
  });

  await test.step('with nobody in reach, a post is marked as not sent', async () => {
    await visitor.leave();
    await staff.waitForNeighbours();
    await button(post, 'Edit').click();
    await desk.getByLabel('Cancel this session').check();
    await expectAccessible(desk);
    await button(desk, 'Save changes').click();
    await expect(post).toContainText(/Hall B.*Cancelled.*Not sent yet/s);
    await site.restart();
    await expect(post.getByText('Sent', { exact: true })).toBeVisible({ timeout: 45_000 });
  });
});
