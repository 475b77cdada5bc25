import { join } from 'node:path';
import { expect } from '../src/testing/index.ts';
import { violations } from './fixtures/accessibility.ts';
import { html } from './fixtures/files.ts';
import { BEAT, openStatus, PHONE } from './fixtures/organiser.ts';
import { plainHost, test } from './fixtures/routes.ts';

const SITE = {
  'site/index.html': html(
    'Fair',
    '<hopcache-announcements><p>No news yet.</p></hopcache-announcements>',
  ),
  'site/map.txt': 'North',
};

test('an organiser watches the crowd, enrols a phone, and sees how far its post has come', async ({
  desk,
  visit,
  page,
}) => {
  await desk.write(SITE);
  const site = await desk.start('serve', 'site', '--essential', '/map.txt');
  const status = await openStatus(page, site.said);
  await expect(status.verdict).toContainText('Nobody is here yet');
  const [staff, guest] = await Promise.all([
    visit('staff', new URL('hopcache/desk/', site.url)),
    visit('guest', site.url),
  ]);
  await staff.page.setViewportSize(PHONE);
  await expect(guest.frame.getByText('No news yet.')).toBeVisible();
  await status.shows('Phones awake', '2');
  await status.shows('Linked', '100%');
  await status.shows('Hold the essentials', '100%');
  await expect(status.verdict).toContainText('No seed is in reach');
  expect(await violations(staff.page)).toEqual([]);

  await page
    .getByLabel('Its key')
    .fill(await staff.page.getByLabel('This phone’s key').inputValue());
  await page.getByLabel('Name, shown as the author').fill('Gate <b>');
  await page.getByRole('button', { name: 'Add this phone' }).click();
  await staff.page.getByLabel('A new announcement').fill('Gates <close> at six.');
  await staff.page.getByRole('button', { name: 'Publish' }).click();
  await expect(guest.frame.getByRole('listitem')).toHaveText(/^Gates <close> at six\.Gate <b> · /);
  await expect(guest.frame.getByText('No news yet.')).toBeHidden();
  await expect(page.getByRole('listitem').filter({ hasText: 'Gates <close>' })).toContainText(
    '100% of phones',
    BEAT,
  );
  for (const each of [page, staff.page, guest.page]) expect(await violations(each)).toEqual([]);

  page.once('dialog', (dialog) => dialog.accept());
  await page.getByRole('button', { name: 'Revoke Gate' }).click();
  await expect(guest.frame.getByText('No news yet.')).toBeVisible();
  await expect(staff.page.getByRole('heading', { name: 'withdrawn' })).toBeVisible();
  await site.kill();
  await expect(page.getByRole('alert')).toContainText('The server does not answer.');
});

test('the status page asks for its token, and plots what it is given', async ({ desk, page }) => {
  const server = await desk.start('signal', '--status-token', 'a-token-of-my-own');
  await openStatus(page, server.said);
  expect(server.said()).not.toContain('a-token-of-my-own');
  const give = async (token: string) => {
    await page.getByLabel('The token').fill(token);
    await page.getByRole('button').click();
  };
  await give('wrong');
  await expect(page.getByRole('alert')).toContainText('not this server’s');
  await give('a-token-of-my-own');
  await expect(page.getByText('No phone has joined this server.')).toBeVisible();

  const counts = (at: number) => ({
    awake: Math.round(200 + 150 * Math.sin(at / 40)),
    linked: at > 200 ? 0.3 : 0.95,
    essentials: Math.min(1, at / 90),
    newest: at % 100 < 3 ? 0.4 : 1,
    fromPeers: at < 30 ? null : 0.6,
    failed: at % 7,
  });
  const history = Array.from({ length: 240 }, (_, at) => ({
    at: Date.now() - (240 - at) * 60_000,
    ...counts(at),
  }));
  const summary = { ...counts(239), offline: 0, withSeed: 0, seeds: [], posts: [] };
  const sites = [
    {
      key: 'k',
      root: 'https://fair.test/',
      summary,
      history,
      verdict: { level: 'no', reasons: [] },
    },
  ];
  await page.route('**/report.json', (route) =>
    route.fulfill({ json: { from: 'signal', at: 0, instances: 1, sites } }),
  );
  await expect(page.locator('.plot')).toHaveCount(6);
  expect(await violations(page)).toEqual([]);
});

test("on a static host, a seed keeps a desk's post for a latecomer, and has the status with no uplink @long", async ({
  desk,
  origin,
  visit,
  page,
}) => {
  test.slow();
  await desk.write(SITE);
  const signal = await desk.start('signal');
  const build = () =>
    desk.run(['build', 'site', '--out', 'out', '--signal', signal.url.href, '--essential', '/*']);
  await build();
  const host = await origin(plainHost(join(desk.folder, 'out'), '/fair/'));
  const root = `${host.url}/fair/`;
  const staff = await visit('staff', `${root}hopcache/desk/`);
  await desk.run([
    'staff',
    'add',
    await staff.page.getByLabel('This phone’s key').inputValue(),
    '--name',
    'Gate',
    '--until',
    '1h',
  ]);
  await build();
  let seed = await desk.start('seed', root);
  const late = await visit('late', root);
  await (await openStatus(page, signal.said)).shows('Seeds in reach', '1');
  await expect(page.locator('.verdict')).toContainText('Yes, the crowd would survive', BEAT);
  await late.waitUntilStored('/');
  await late.page.goto('about:blank');
  await staff.reload();
  await expect.poll(async () => (await staff.status()).neighbours).toHaveLength(1);

  await Promise.all([host.close(), signal.kill()]);
  await staff.reload();
  await staff.page.getByLabel('A new announcement').fill('Use the north gate.');
  await staff.page.getByRole('button', { name: 'Publish' }).click();
  await expect(staff.page.getByText('Sent', { exact: true })).toBeVisible(BEAT);
  await staff.leave();
  await seed.kill('SIGTERM');
  seed = await desk.start('seed', root);

  await late.goto(/join with (\S+)/.exec(seed.said())?.[1] ?? '');
  await expect(late.frame.getByRole('listitem')).toContainText('Use the north gate.', BEAT);
  const status = await openStatus(page, seed.said, '127.0.0.1');
  await status.shows('Phones awake', '1');
  await status.shows('Cannot reach the site', '100%');
  await expect(page.getByRole('listitem').filter({ hasText: 'north gate' })).toContainText(
    '100% of phones',
    BEAT,
  );
});

test('phones that see each other and cannot link are named, with the likely cause @long', async ({
  serve,
  page,
}) => {
  test.slow();
  const token = 'a-token-of-my-own';
  const site = await serve({ 'index.html': html('Fair') }, { args: ['--status-token', token] });
  await site.topology();
  await site.visitors('a', 'b', 'c');
  const status = await openStatus(
    page,
    () => `Watch the crowd at ${site.url}hopcache/status/#${token}`,
  );
  await expect(status.verdict).toContainText(
    /^\s*No, .*phones see others and cannot link.*keeps its users apart/s,
    { timeout: 120_000 },
  );
});

test("the organiser's phone enrols another by scanning its key @long", async ({
  serve,
  stack,
  phone,
}) => {
  const token = 'a-token-of-my-own';
  const site = await serve({ 'index.html': html('Fair') }, { args: ['--status-token', token] });
  const [organiser, staff] = await Promise.all([
    phone('organiser', site, await stack()),
    site.visitor('staff', { path: '/hopcache/desk/' }),
  ]);
  const { page } = organiser;
  await page.goto(`/hopcache/status/#${token}`);
  await organiser.camera.lookAt(staff.page);
  await page.getByRole('button', { name: 'Scan its key' }).click();
  await expect(page.getByLabel('Its key')).toHaveValue(
    await staff.page.getByLabel('This phone’s key').inputValue(),
    BEAT,
  );
  await page.getByLabel('Name, shown as the author').fill('Gate');
  await page.getByRole('button', { name: 'Add this phone' }).click();
  await expect(staff.page.getByLabel('A new announcement')).toBeVisible();
});
