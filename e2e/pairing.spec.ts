import { setTimeout as pause } from 'node:timers/promises';
import { expect, type Tab } from '../src/testing/index.ts';
import { openDialog } from './fixtures/dialog.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { test } from './fixtures/phones.ts';

const film = noise(16 * 2 ** 20);
const files = { 'index.html': html('Home'), 'notes.txt': 'Bring a cup.' };

const invite = ({ page }: Tab) => page.evaluate(() => window.hopcache.invite());

/** The `code` of the error that a call rejects with. */
const refusal = ({ page }: Tab, method: 'invite' | 'join' | 'accept', code = '') =>
  page.evaluate(([method, code]) => window.hopcache[method](code).catch((error) => error.code), [
    method,
    code,
  ] as const);

const hasCameraOn = ({ page }: Tab) => page.evaluate('isFilming()');

test('two phones on a LAN with no gateway and no server pair by camera, 30 s between scans @long', async ({
  serve,
  stack,
  phone,
}) => {
  test.setTimeout(150_000);
  const site = await serve({ ...files, 'film.bin': film });
  const [one, other] = await Promise.all([stack(), stack()]);
  // Each has three interfaces, and the two can reach each other on only one.
  const elsewhere = await stack();
  for (const [at, each] of [one, other].entries()) {
    each.wire(`data${at}`, `10.${at}.0.2/24`, elsewhere, `10.${at}.0.1/24`);
    each.wire(`vpn${at}`, `172.16.${at}.2/24`, elsewhere, `172.16.${at}.1/24`);
  }
  one.wire('wifi', '192.168.4.2/24', other, '192.168.4.3/24');
  expect(one.ip('route') + other.ip('route')).not.toContain('default');
  site.cut({ only: 'signaling' });
  const [a, b] = await Promise.all([phone('a', site, one), phone('b', site, other)]);
  await a.read('/film.bin');
  await site.kill();
  expect(await refusal(a, 'invite'), 'before the camera is allowed').toBe('no-address');

  const [inviter, joiner] = await Promise.all([a, b].map((tab) => openDialog(tab, 'Pair by code')));
  await inviter.shows('Link to someone beside you');
  await inviter.press('Show an invite');
  await inviter.shows('Show this invite');
  await joiner.press('Scan an invite');
  await joiner.shows('Scan their invite');
  await b.camera.lookAt(a.page);
  await expect(joiner.title).toHaveText('Show this reply');
  const slowScan = pause(30_000);

  await joiner.shows('Show this reply');
  // A mirror: the wrong code does no harm to the right one.
  await a.camera.lookAt(a.page);
  await inviter.press('Scan their reply');
  await expect(inviter.alert).toContainText('this device’s own code');
  await inviter.shows('Scan their reply');
  await slowScan;
  expect(await hasCameraOn(a)).toBe(true);
  await a.camera.lookAt(b.page);
  await inviter.shows('You are linked');
  await expect(joiner.title).toHaveText('You are linked');
  expect([await hasCameraOn(a), await hasCameraOn(b)]).toEqual([false, false]);

  await joiner.press('Done');
  await expect(b.page.getByRole('button', { name: '1 nearby' })).toBeFocused();
  expect(await b.fetch('/film.bin')).toMatchObject({
    detail: 'peer',
    hops: 1,
    sha256: sha256(film),
  });
});

test('with no camera, codes are copied and pasted, and each wrong one is explained', async ({
  serve,
}) => {
  const [site, otherSite] = await Promise.all([serve(files), serve(files)]);
  site.cut({ only: 'signaling' });
  const context = { permissions: ['clipboard-read', 'clipboard-write'] };
  const ignorePrompt =
    'if (isSecureContext) MediaDevices.prototype.getUserMedia = () => new Promise(() => {})';
  const [a, first, stranger] = await Promise.all([
    site.visitor('a', { context, initScripts: [ignorePrompt] }),
    site.visitor('b', { context }),
    otherSite.visitor('stranger'),
  ]);
  // B pairs from a tab that does not hold the links.
  const b = await first.newTab();
  await a.read('/notes.txt');
  await site.kill();

  const [inviter, joiner] = await Promise.all([a, b].map((tab) => openDialog(tab, 'Pair by code')));
  type Dialog = typeof inviter;
  async function copy({ page }: Tab, dialog: Dialog) {
    await dialog.root.getByText('Send it as text instead').press('Enter');
    await dialog.press('Copy');
    await expect(dialog.root.getByRole('status')).toContainText('Copied');
    return page.evaluate(() => navigator.clipboard.readText());
  }
  async function paste({ root }: Dialog, text: string) {
    await root.getByRole('textbox', { name: 'Their code' }).fill(text);
    await root.getByRole('textbox').press('Enter');
  }
  async function isRefused(dialog: Dialog, text: string, words: string) {
    await paste(dialog, text);
    await expect(dialog.alert).toContainText(words);
  }

  // A terminal keeps four unused codes, so the dialog's invite puts an end to this one.
  const early = await invite(a);
  const oldReply = await b.page.evaluate((code) => window.hopcache.join(code), early);
  for (let count = 0; count < 3; count++) await invite(a);
  await inviter.press('Show an invite');
  await inviter.shows('Allow the camera');
  await inviter.press('Go on without the camera');
  const lostInvite = await copy(a, inviter);
  await inviter.shows('Show this invite');

  await joiner.press('Scan an invite');
  await isRefused(joiner, 'https://example.test/menu', 'not a pairing code');
  await isRefused(joiner, lostInvite.slice(0, -9), 'missing or changed');
  await isRefused(joiner, lostInvite.replace('HOP1', 'HOP2'), 'another version');
  await isRefused(joiner, await invite(stranger), 'another site');
  await isRefused(joiner, await invite(b), 'own code');
  const replyOfA = await a.page.evaluate((code) => window.hopcache.join(code), await invite(b));
  await isRefused(joiner, replyOfA, 'That is a reply');
  await joiner.shows('Scan their invite');
  await paste(joiner, lostInvite);
  const lostReply = await copy(b, joiner);

  await inviter.press('Scan their reply');
  await isRefused(inviter, await invite(b), 'That is an invite');
  await isRefused(inviter, oldReply, 'an old invite');

  await site.separate(a, b);
  await paste(inviter, lostReply);
  await inviter.shows('Pairing did not work');
  await site.bringTogether(a, b);

  await inviter.press('Try again');
  await inviter.press('Go on without the camera');
  await joiner.press('Scan a new invite');
  const goodInvite = await copy(a, inviter);
  // As a message may arrive: wrapped, and in another case.
  await paste(joiner, ` ${goodInvite.toLowerCase().replace(/.{60}/g, '$& ')}`);
  const goodReply = await copy(b, joiner);
  await inviter.press('Scan their reply');
  await paste(inviter, goodReply);
  await expect(inviter.title).toHaveText('You are linked');
  await expect(joiner.title).toHaveText('You are linked');
  expect(await b.fetch('/notes.txt')).toMatchObject({ detail: 'peer' });
  expect(await refusal(a, 'accept', goodReply)).toBe('used');
  expect(await refusal(b, 'join', goodInvite)).toBe('used');

  await a.page.keyboard.press('Escape');
  await expect(inviter.root).toHaveCount(0);
});
