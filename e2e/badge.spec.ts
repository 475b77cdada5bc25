import { expect, INSECURE_HOST, test, type Tab } from '../src/testing/index.ts';
import { violations } from './fixtures/accessibility.ts';
import { html } from './fixtures/files.ts';

const files = {
  'index.html': html('Home', '<a href="/talk/">The talk</a>'),
  'talk/index.html': html('The talk'),
  'notes.txt': 'Bring a cup.',
  'bare.html': html('Bare', '', '<meta name="hopcache-badge" content="off">'),
};

function badgeOf({ page }: Tab) {
  const badge = page.getByRole('complementary', { name: 'Nearby sharing' });
  return {
    pill: badge.locator('[aria-expanded]'),
    panel: badge.locator('section'),
    toggle: badge.getByRole('switch', { name: 'Share with people nearby' }),
    fact: (label: string) => badge.locator(`dt:text-is("${label}") + dd`),
  };
}

async function openBadge(tab: Tab) {
  const badge = badgeOf(tab);
  await badge.pill.click();
  return badge;
}

/** Runs in the page. Counts the connections that the browser still holds open. */
function countConnections() {
  const all: RTCPeerConnection[] = [];
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(configuration?: RTCConfiguration) {
      super(configuration);
      all.push(this);
    }
  };
  const open = () => all.filter((each) => each.signalingState !== 'closed').length;
  Object.assign(window, { connections: () => ({ made: all.length, open: open() }) });
}

test('the count follows people as they come and go', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  const { pill } = badgeOf(a);
  await expect(pill).toHaveText('0 nearby');

  const [b] = await site.visitors('b', 'c');
  await expect(pill).toHaveText('2 nearby');

  await b.page.goto('about:blank');
  await expect(pill).toHaveText('1 nearby');
});

test('the panel says where the page came from, and how old it is @long', async ({ serve }) => {
  const site = await serve(files, { ttl: 3600, originDelayMs: 20_000 });
  const a = await site.visitor('a');
  await a.follow('The talk');
  const first = await openBadge(a);
  await expect(first.fact('This page')).toHaveText('From the website');
  await expect(first.fact('Stored here')).toHaveText(/^2 files, [\d.]+ kB$/);

  await a.reload();
  await expect((await openBadge(a)).fact('This page')).toHaveText('From this device');

  // The copy must be older than B's page, or a badge that timed the page would pass.
  await expect(badgeOf(a).fact('Last checked')).toHaveText(/^([3-9]|\d\d) seconds ago$/);
  const b = await site.visitor('b');
  await b.waitForNeighbours(a);
  await b.follow('The talk');
  const second = await openBadge(b);
  await expect(second.fact('This page')).toHaveText('From a device nearby, 1 hop away');
  expect(await second.fact('Last checked').innerText()).toMatch(/^([3-9]|\d\d) seconds ago$/);
});

test('an expired copy is marked before the panel is opened @long', async ({ serve }) => {
  const site = await serve(files, { ttl: 0 });
  const a = await site.visitor('a');
  await a.waitUntilStored('/');
  await site.kill();
  await a.reload();

  await expect(badgeOf(a).pill).toHaveText('Can’t reach website 0 nearby · old copy');
  await expect((await openBadge(a)).fact('This page')).toContainText('An expired copy');
});

test('the badge says when the website cannot be reached, and stops when it can @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await a.waitForNeighbours(await site.visitor('b'));
  await site.kill();
  await expect(badgeOf(a).pill).toHaveText('Can’t reach website 1 nearby');
  await expect((await openBadge(a)).panel).toContainText('and from people nearby');
  expect(await violations(a.page)).toEqual([]);

  await site.restart();
  await expect(badgeOf(a).pill).toHaveText('1 nearby', { timeout: 30_000 });
});

test('the switch closes the links, and stays off in other tabs and after a restart', async ({
  serve,
}) => {
  const site = await serve(files, { originDelayMs: 20_000 });
  const a = await site.visitor('a', { persistent: true, initScripts: [countConnections] });
  const connections = () => a.page.evaluate('connections()');
  await a.read('/notes.txt');
  const b = await site.visitor('b');
  await b.waitForNeighbours(a);
  // The link, and the dormant connection beside it.
  await expect.poll(connections).toMatchObject({ open: 2 });

  // The tab with the switch is not the one that holds the links.
  const { toggle } = await openBadge(await a.newTab());
  await expect(toggle).toHaveAccessibleDescription(/see your network address.*pages you ask for/);
  await toggle.click();
  await expect(toggle).not.toBeChecked();
  await expect(badgeOf(a).pill).toHaveText('Sharing off');
  await expect.poll(connections).toMatchObject({ open: 0 });
  await a.waitForStatus({ signaling: false });
  await b.waitForNeighbours();
  expect(await b.fetch('/notes.txt')).toMatchObject({ detail: 'origin' });

  await a.restart();
  const badge = await openBadge(a);
  await expect(badge.toggle).not.toBeChecked();
  expect(await a.fetch('/notes.txt')).toMatchObject({ detail: 'local' });
  expect(await a.status()).toMatchObject({ signaling: false, neighbours: [] });
  expect(await connections()).toMatchObject({ made: 0 });

  await badge.toggle.click();
  await b.waitForNeighbours(a);
  await expect(badge.pill).toHaveText('1 nearby');
});

test('the badge works by keyboard, and axe finds nothing in light or dark', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  const { pill, panel, toggle } = badgeOf(a);
  const { keyboard } = a.page;
  await expect(pill).toBeVisible();
  expect(await violations(a.page)).toEqual([]);

  await a.page.getByRole('link').focus();
  await keyboard.press('Tab');
  await expect(pill).toBeFocused();
  await keyboard.press('Enter');
  await expect(pill).toHaveAttribute('aria-expanded', 'true');
  await keyboard.press('Tab');
  await expect(toggle).toBeFocused();
  await keyboard.press('Space');
  await expect(toggle).not.toBeChecked();
  await expect(toggle).toBeFocused();
  for (const colorScheme of ['light', 'dark'] as const) {
    await a.page.emulateMedia({ colorScheme });
    expect(await violations(a.page), colorScheme).toEqual([]);
  }

  await keyboard.press('Escape');
  await expect(panel).toBeHidden();
  await expect(pill).toBeFocused();
});

test('on a connection that saves data, the badge asks before fetching for others @long', async ({
  serve,
}) => {
  const site = await serve(files);
  const saveData = `Object.defineProperty(NetworkInformation.prototype, 'saveData', { value: true })`;
  const [a] = await Promise.all([
    site.visitor('a', { initScripts: [saveData] }),
    site.visitor('b'),
  ]);
  await expect(badgeOf(a).pill).toHaveText('1 nearby · help out?');
  const { pill, panel } = await openBadge(a);
  const question = panel.getByRole('group', { name: 'Fetch pages for people nearby?' });
  await expect(question).toHaveAccessibleDescription(/uses your data/);
  expect(await violations(a.page)).toEqual([]);

  await question.getByRole('button', { name: 'Yes' }).press('Enter');
  await a.waitForStatus({ relaying: 'on' });
  await expect(pill).toHaveText('1 nearby');
  await expect(panel).toBeFocused();
  const relay = panel.getByRole('switch', { name: 'Fetch pages for people nearby' });
  await expect(relay).toBeChecked();
  await relay.press('Space');
  await a.waitForStatus({ relaying: 'off' });
  await expect(relay).not.toBeChecked();
});

test('a page can do without the badge @long', async ({ serve }) => {
  const site = await serve(files);
  const a = await site.visitor('a');
  await expect(badgeOf(a).pill).toBeVisible();
  await a.goto('/bare.html');
  await a.waitForStatus({ signaling: true });
  await expect(a.page.locator('hopcache-badge')).toHaveCount(0);
});

for (const { where, host, options, reason } of [
  { where: 'over plain HTTP', host: INSECURE_HOST, options: {}, reason: 'needs HTTPS' },
  {
    where: 'in a window with no service workers',
    options: { initScripts: ['delete Navigator.prototype.serviceWorker'] },
    reason: 'Open this page in Safari',
  },
  {
    where: 'where registering a worker is refused',
    options: {
      initScripts: [
        `if (isSecureContext) navigator.serviceWorker.register = () =>
          Promise.reject(new DOMException('The user denied permission.', 'NotSupportedError'))`,
      ],
    },
    reason: 'Open this page in Safari',
  },
  {
    where: 'where registering a worker does nothing',
    options: { context: { serviceWorkers: 'block' as const } },
    reason: 'Open this page in Safari',
  },
]) {
  test(`${where}, the site works and the badge says why sharing is off`, async ({ serve }) => {
    const site = await serve(files);
    const home = Object.assign(new URL(site.url), host && { hostname: host });
    const a = await site.visitor('a', { ...options, path: home.href });

    expect(await a.follow('The talk')).toMatchObject({ status: 200, detail: undefined });
    await expect(a.frame.getByRole('heading', { name: 'The talk' })).toBeVisible();
    const { pill, panel, toggle } = await openBadge(a);
    await expect(pill).toHaveText('Sharing off');
    await expect(panel).toContainText(reason);
    await expect(toggle).toHaveCount(0);
    expect(await violations(a.page)).toEqual([]);
  });
}
