import type { Page } from '@playwright/test';
import { certificate, key } from '../src/server/fixtures/test-certificate.ts';
import { expect, launchOptions } from '../src/testing/index.ts';
import { violations } from './fixtures/accessibility.ts';
import { press, test } from './fixtures/demo.ts';

const SLOW = { timeout: 40_000 };

const phone = (page: Page, name: string) => page.getByRole('region', { name: `Phone ${name}` });
const screen = (page: Page, name: string) => phone(page, name).frameLocator('iframe');
const node = (page: Page, name: string) => page.getByRole('img', { name: `Phone ${name},` });
const counter = (page: Page, name: string) =>
  page.locator('.counters div', { hasText: name }).locator('dd');

async function expectLinks(page: Page, links: Record<string, string>) {
  for (const [name, others] of Object.entries(links)) {
    const wanted = others ? `linked to ${others}.` : 'with no link';
    await expect(node(page, name)).toHaveAccessibleName(
      new RegExp(wanted.replace('.', '\\.')),
      SLOW,
    );
  }
}

async function open(page: Page, name: string, source: string) {
  await phone(page, name).getByRole('button', { name: 'Open talk' }).click();
  await expect(phone(page, name).getByRole('status')).toHaveText(source);
}

async function drag(page: Page, name: string, dx: number, dy: number) {
  const { x, y, width, height } = await node(page, name).locator('rect').boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + dx, y + height / 2 + dy, { steps: 3 });
  await page.mouse.up();
}

test('the guided path carries a talk over three real hops, and each control works @long', async ({
  demo,
  page,
}) => {
  const server = await demo();
  await page.goto(server.url.href);
  await expectLinks(page, { A: 'B', B: 'A, C', C: 'B, D', D: 'C' });
  await press(page, 'Open a talk on A');
  await expect(phone(page, 'A').getByRole('status')).toHaveText('From the origin');
  await expect(phone(page, 'A').getByTitle('Time to live')).toHaveText(/^[45]:\d\d$/);
  const abstract = await screen(page, 'A').locator('.prose').innerText();

  await press(page, 'Cut the uplink');
  const frameUrl = await phone(page, 'D').locator('iframe').getAttribute('src');
  await expect(() => expect(fetch(frameUrl)).rejects.toThrow('fetch failed')).toPass();
  const d = page.frames().find((frame) => frame.url().startsWith(frameUrl));
  await expect
    .poll(() => d.evaluate(() => window.hopcache.status()))
    .toMatchObject({ uplink: false, signaling: false });

  await page.evaluate(() => {
    window.seen = new Set();
    new MutationObserver(() => {
      for (const each of document.querySelectorAll('.flight'))
        window.seen.add(`${each.classList[1]} ${each.dataset.way}`);
    }).observe(document.querySelector('mesh-picture'), { subtree: true, attributes: true });
  });
  await press(page, 'Open the talk on D');
  await expect(phone(page, 'D').getByRole('status')).toHaveText('From a phone 3 hops away');
  await expect(screen(page, 'D').locator('.prose')).toHaveText(abstract, { useInnerText: true });
  await expect(page.getByRole('heading', { name: 'The phones act as one cache' })).toBeVisible();
  await expect
    .poll(() => page.evaluate(() => [...window.seen]))
    .toEqual(['request D C', 'request C B', 'request B A', 'reply A B', 'reply B C', 'reply C D']);
  await open(page, 'D', 'From its own store');
  for (const name of ['Local hits', 'Peer hits', 'Origin hits'])
    await expect(counter(page, name)).toHaveText('1');
  await expect(counter(page, 'Mean hops')).toHaveText('3.0');
  await expect(page.getByText('Aggregate cache: 1 of')).toBeVisible();
  expect(await violations(page)).toEqual([]);

  await press(page, 'Lock B');
  await expectLinks(page, { A: '', B: '', C: 'D' });
  await expect(node(page, 'B')).toHaveAccessibleName(/asleep/);
  await expect(phone(page, 'B').getByText('The demo plays this')).toBeVisible();
  expect(await violations(page)).toEqual([]);
  await press(page, 'Unlock B');
  await expect(page.getByRole('heading', { name: 'B linked again by itself' })).toBeVisible();
  await expectLinks(page, { A: 'B', B: 'A, C', C: 'B, D', D: 'C' });

  await press(page, 'Announce from A');
  await expect(screen(page, 'D').getByText('Room change: now in Hall B').first()).toBeVisible();

  await press(page, 'Expire it');
  await expect(phone(page, 'D').getByTitle('Time to live')).toHaveText('expired');
  await expect(phone(page, 'A').getByTitle('Time to live')).toHaveText('expired');
  await open(page, 'B', 'An expired copy, 1 hop away');

  await drag(page, 'C', 0, 200);
  await expectLinks(page, { B: 'A', C: '' });
  await open(page, 'C', 'Nobody in reach has it');
  await node(page, 'C').focus();
  for (let step = 0; step < 4; step++) await page.keyboard.press('ArrowUp');
  await expectLinks(page, { C: 'B, D' });
  await expect(screen(page, 'C').locator('.prose')).toHaveText(abstract, { useInnerText: true });

  await press(page, 'Restore uplink');
  await press(page, 'Add a phone');
  await expect(node(page, 'E')).toHaveAccessibleName(/linked to/, SLOW);
  await press(page, 'Remove E');
  await expect(node(page, 'E')).toBeHidden();

  expect(await server.kill('SIGINT')).toBe(0);
  await expect(page.getByRole('alert')).toContainText('The demo has stopped');
  for (const url of [server.url, frameUrl]) await expect(fetch(url)).rejects.toThrow();
});

// A service worker needs the certificate to be trusted by the whole browser.
const usual = launchOptions();
test.use({ launchOptions: { ...usual, args: [...usual.args, '--ignore-certificate-errors'] } });

test('a guest joins by the QR code, searches over hops, and follows a change of scheme @long', async ({
  demo,
  desk,
  page,
  visit,
}) => {
  await desk.write({ 'tls.crt': certificate('2049'), 'tls.key': key });
  const isPrivate = process.env.HOPCACHE_NETWORK === 'private';
  const server = await demo(
    '--tls-cert',
    'tls.crt',
    '--tls-key',
    'tls.key',
    ...(isPrivate ? ['--host', '0.0.0.0'] : []),
  );
  if (isPrivate) {
    await page.goto(server.url.origin);
    await expect(page.getByRole('alert')).toContainText('for the presenter');
  }
  await page.goto(server.url.href);
  const label = await page.getByRole('img', { name: 'QR code' }).getAttribute('aria-label');
  await press(page, 'Open a talk on A');
  const guest = await visit('guest', label.replace('QR code for ', ''));
  await expect(guest.page.getByText('You are E')).toBeVisible();
  await node(page, 'E').focus();
  for (let step = 0; step < 25; step++) await page.keyboard.press('ArrowRight');
  await expectLinks(page, { A: 'B', B: 'A, C', C: 'B, D', D: 'C, E', E: 'D' });
  await expect(phone(page, 'E').getByRole('button')).toBeEnabled();
  await press(page, 'Cut the uplink');
  await open(page, 'E', 'From a phone 4 hops away');
  await expect(guest.page.locator('.prose')).toBeVisible();

  await page.getByLabel('Scheme').selectOption('simple-search');
  await expect(page.getByText('Aggregate cache: 0 of')).toBeVisible();
  await expect
    .poll(() => guest.status().catch(() => ({})), SLOW)
    .toMatchObject({ scheme: 'simple-search' });
  await expect(node(page, 'E')).toHaveAccessibleName(/linked to/, SLOW);
  await expect(phone(page, 'E').getByText('No talks')).toBeVisible();
});

test('in a browser that hides its addresses, the demo says that the phones could not link @long', async ({
  demo,
  playwright,
}) => {
  const options = launchOptions();
  const args = [...options.args, '--webrtc-ip-handling-policy=disable_non_proxied_udp'];
  const browser = await playwright.chromium.launch({ ...options, args });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
    await page.goto((await demo()).url.href);
    await expect(page.getByText('The phones could not link')).toBeVisible({ timeout: 60_000 });
    await expect(page.getByText(/no WebRTC connection between them opens/)).toBeVisible();
    for (const name of 'ABCD') await press(page, `Remove ${name}`);
    await expect(page.getByText('There are no phones')).toBeVisible();
  } finally {
    await browser.close();
  }
});
