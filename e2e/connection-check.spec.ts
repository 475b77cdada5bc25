import { expect, INSECURE_HOST } from '../src/testing/index.ts';
import { openDialog, type dialogOf } from './fixtures/dialog.ts';
import { html } from './fixtures/files.ts';
import { test } from './fixtures/phones.ts';

const files = { 'index.html': html('Home') };

const findings = ({ root }: ReturnType<typeof dialogOf>) => root.getByRole('definition');

test('the check follows a visitor from no HTTPS, through no signalling and nobody near, to a link @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const insecure = Object.assign(new URL(site.url), { hostname: INSECURE_HOST });
  const a = await site.visitor('a', { path: insecure.href });
  const check = await openDialog(a, 'Check connection');
  await check.shows('This page is not on HTTPS');
  await expect(check.root).toContainText('Open the site’s https:// address');

  site.cut({ only: 'signaling' });
  await a.goto('/');
  await openDialog(a, 'Check connection');
  await check.shows('The meeting server does not answer');
  await expect(findings(check)).toHaveText(['HTTPS', 'Found', 'No answer', 'Nobody', 'Nobody']);

  site.restore();
  await check.shows('Nobody is near yet');
  await expect(findings(check)).toHaveText(['HTTPS', 'Found', 'Connected', 'Nobody', 'Nobody']);

  await a.page.evaluate(() => window.hopcache.setSharing(false));
  await check.shows('Sharing is off');
  await check.press('Turn sharing on');
  await site.visitor('b');
  await check.shows('Sharing works');
  await expect(findings(check).last()).toHaveText('1 device');
});

test('the check tells a device with no address from a Wi-Fi that keeps its users apart @long', async ({
  serve,
  stack,
  phone,
}) => {
  const site = await serve(files);
  // The router answers each phone, and forwards nothing between them.
  const [router, one, other] = await Promise.all([stack(), stack(), stack()]);
  one.wire('wifi1', '192.168.4.2/24', router, '192.168.4.1/32');
  other.wire('wifi2', '192.168.4.3/24', router, '192.168.4.1/32');
  router.ip('route add 192.168.4.2 dev wifi1', 'route add 192.168.4.3 dev wifi2');
  other.ip('route add default via 192.168.4.1');
  const [a, b] = await Promise.all([phone('a', site, one), phone('b', site, other)]);

  const check = await openDialog(a, 'Check connection');
  await check.shows('This device has no network address');
  await expect(findings(check).nth(1)).toHaveText('None');

  // Taking the advice gives the browser an address, and shows the next obstacle.
  await check.press('Pair by code');
  await check.press('Show an invite');
  const invite = await check.root.getByLabel('Your code').inputValue();
  const reply = await b.page.evaluate((code) => window.hopcache.join(code), invite);
  await check.press('Scan their reply');
  await check.root.getByText('Paste it as text instead').press('Enter');
  await check.root.getByRole('textbox').fill(reply);
  await check.press('Use code');
  await check.shows('Linking…');
  await check.shows('Pairing did not work');
  await expect(check.root).toContainText('could not reach each other');
  await check.press('Check connection');
  await check.shows('Others are here, but out of reach');
  await expect(check.root).toContainText('client isolation');
  await expect(findings(check)).toHaveText(['HTTPS', 'Found', 'Connected', '1 device', 'Nobody']);
});

test('the check names the local network prompt, its refusal, and mobile data @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  const session = await a.context.newCDPSession(a.page);
  const { browserContextId } = (await session.send('Target.getTargetInfo')).targetInfo;
  const answer = (setting: 'prompt' | 'denied') =>
    session.send('Browser.setPermission', {
      permission: { name: 'local-network' },
      setting,
      browserContextId,
    });
  await site.kill();

  await answer('prompt');
  const check = await openDialog(a, 'Check connection');
  await check.shows('The meeting server does not answer');
  await expect(check.root).toContainText('choose Allow');

  await answer('denied');
  await check.shows('The local network is blocked for this site');

  // Only Chromium on Android has a type of connection.
  await a.page.evaluate(() =>
    Object.defineProperty(navigator.connection, 'type', { value: 'cellular' }),
  );
  await check.shows('This device is using mobile data');
  await expect(findings(check).nth(1)).toHaveText('Mobile data');
});
