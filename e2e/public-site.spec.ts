import type { RequestListener } from 'node:http';
import { expect, type Visitor } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { STEADY, test } from './fixtures/routes.ts';

const PUBLIC = ['--public', '/*', '--exclude', '/account/*', '--session-cookie', 'sid'];
const LINKS =
  '<a href="/">Home</a> <a href="/talk?id=1&utm_source=mail">Talk</a> <a href="/map">Map</a> <a href="/account/me">Account</a>';

/** Every answer is private, varies, and sets a cookie, as a framework's do. */
const framework =
  (state = { room: 'Hall A', isSilent: false }): RequestListener =>
  ({ url = '', headers }, response) => {
    const who = /sid=(\w+)/.exec(headers.cookie ?? '')?.[1] ?? 'stranger';
    const send = (type: string, body: string) =>
      response
        .writeHead(200, {
          'content-type': type,
          'cache-control': 'private, no-store',
          'set-cookie': `csrftoken=${Math.random()}; Path=/`,
          vary: 'Cookie, Accept-Language',
        })
        .end(body);
    const path = url.replace(/[?&]utm_.*/, '');
    if (state.isSilent) return;
    if (path === '/s.css?v=2')
      return response.writeHead(200, { 'content-type': 'text/css' }).end('h1 { color: green }');
    if (path === '/api/rooms') return send('application/json', JSON.stringify({ who }));
    if (!['/', '/talk?id=1', '/map', '/account/me'].includes(path))
      return response.writeHead(404).end();
    const greeting = headers['accept-language']?.startsWith('de') ? 'Hallo' : 'Hello';
    send(
      'text/html',
      html(
        `${greeting} ${who} at ${path}`,
        `<link rel="stylesheet" href="/s.css?v=2">${LINKS} <p>${path === '/map' ? state.room : ''}</p>`,
      ),
    );
  };

const signIn = (visitor: Visitor, url: URL) =>
  visitor.context.addCookies([{ name: 'sid', value: 'ada', url: url.href }]);
const heading = (visitor: Visitor) => expect(visitor.frame.getByRole('heading').first());
const pill = (visitor: Visitor) => visitor.page.locator('hopcache-badge .pill');

test("online each visitor has the origin's own page, and in an outage everyone has the public one", async ({
  desk,
  origin,
  visit,
}) => {
  const site = await origin(framework());
  const gateway = await desk.start('serve', site.url, ...PUBLIC, ...STEADY);
  const [member, guest] = await Promise.all([
    visit('member', gateway.url),
    visit('guest', gateway.url),
  ]);
  await guest.waitForNeighbours(member);
  await signIn(member, gateway.url);
  await member.follow('Talk');
  await heading(member).toHaveText('Hello ada at /talk?id=1');
  expect((await member.fetch('/api/rooms')).text).toBe('{"who":"ada"}');
  await member.follow('Account');
  await heading(member).toHaveText('Hello ada at /account/me');
  await expect(pill(member)).toContainText('page not shared');
  await guest.follow('Map');
  await member.waitUntilStored('/talk?id=1', '/api/rooms', '/s.css?v=2');
  await guest.waitUntilStored('/map');
  expect((await member.stored()).join()).not.toContain('account');
  await expect(pill(guest)).toHaveText('1 nearby');

  await Promise.all([gateway.kill(), site.close()]);
  expect(await guest.follow('Talk')).toMatchObject({ status: 200, detail: 'peer' });
  await heading(guest).toHaveText('Hello stranger at /talk?id=1');
  await heading(guest).toHaveCSS('color', 'rgb(0, 128, 0)');
  const ajax = { headers: { 'x-requested-with': 'XMLHttpRequest' } };
  expect((await guest.fetch('/api/rooms?_=7', ajax)).text).toBe('{"who":"stranger"}');
  expect(await guest.fetch('/map', { headers: { accept: 'application/json' } })).toMatchObject({
    status: 504,
  });
  expect(await member.follow('Map')).toMatchObject({ status: 200, detail: 'peer' });
  await heading(member).toHaveText('Hello stranger at /map');
  await expect(pill(member)).toContainText('public copy');
  expect((await member.status()).page).toMatchObject({ isPublic: true });
  await pill(member).click();
  await expect(member.page.getByText('as anyone would see it')).toBeVisible();
  expect(await guest.follow('Account')).toMatchObject({ status: 504 });
});

test('an origin that hangs or dies behind the proxy gives the public copy, and its return the own page', async ({
  desk,
  origin,
  visit,
}) => {
  const state = { room: 'Hall A', isSilent: false };
  const site = await origin(framework(state));
  const gateway = await desk.start('serve', site.url, ...PUBLIC, '--origin-timeout', '1000');
  const a = await visit('a', gateway.url);
  await signIn(a, gateway.url);
  state.isSilent = true;
  await a.follow('Map');
  await heading(a).toHaveText('Hello stranger at /map');
  state.isSilent = false;
  await pill(a).click();
  await a.page.getByRole('button', { name: 'Load the latest' }).click();
  await heading(a).toHaveText('Hello ada at /map');
  await expect(pill(a)).not.toContainText('public copy');

  await site.close();
  const newcomer = await visit('newcomer', gateway.url);
  await heading(newcomer).toHaveText('Hello stranger at /');
  await expect(pill(newcomer)).toContainText('public copy');
});

test('essentials, pins, languages and corrections work as for a folder', async ({
  desk,
  origin,
  serve,
}) => {
  const state = { room: 'Hall A', isSilent: false };
  const live = await origin(framework(state));
  await desk.write({ 'c.json': '{"ttlByPath":{"/map":1}}' });
  const args = [
    ...PUBLIC,
    '--language',
    'en',
    '--language',
    'de',
    '--config',
    `${desk.folder}/c.json`,
  ];
  const site = await serve(live.url, { essential: ['/map'], args });
  const [a, b] = await Promise.all([
    site.visitor('a'),
    site.visitor('b', { context: { locale: 'de-AT' } }),
  ]);
  await b.page.evaluate(() => window.hopcache.pin(['/talk*']));
  await b.waitUntilStored('/map', '/map#de', '/talk?id=1', '/talk?id=1#de');
  await b.waitForNeighbours(a);

  site.cut({ visitors: [b] });
  state.room = 'Hall B';
  await expect
    .poll(async () => (await b.fetch('/map')).text, { timeout: 60_000 })
    .toContain('Hall B');
  await b.follow('Talk');
  await heading(b).toHaveText('Hallo stranger at /talk?id=1');
});

test('a seed holds every public copy, and gives it to a visitor in an outage', async ({
  desk,
  origin,
  visit,
}) => {
  const site = await origin(framework());
  const gateway = await desk.start('serve', site.url, ...PUBLIC, ...STEADY);
  const seed = await desk.start('seed', gateway.url.href);
  const a = await visit('a', gateway.url);
  await expect.poll(seed.said).toContain('Holding 4 documents');
  await expect.poll(async () => (await a.status()).neighbours).toHaveLength(1);
  await Promise.all([gateway.kill(), site.close()]);
  expect(await a.follow('Talk')).toMatchObject({ status: 200, detail: 'peer' });
});
