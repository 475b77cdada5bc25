import type { RequestListener } from 'node:http';
import { expect } from '../src/testing/index.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { test as base } from './fixtures/routes.ts';

const FILM = noise(3e6);

/** Its public answers do not say that they vary by cookie, as many sites' do not. */
function shop(): RequestListener {
  let stock = 5;
  return ({ url = '', method, headers }, response) => {
    const send = (type: string, body: string | Buffer, cache = 'public, max-age=300') =>
      response.writeHead(200, { 'content-type': type, 'cache-control': cache }).end(body);
    const isMember = headers.cookie?.includes('session=1');
    if (url === '/sign-in')
      return response.writeHead(204, { 'set-cookie': 'session=1; HttpOnly' }).end();
    if (url === '/sign-out')
      return response.writeHead(204, { 'set-cookie': 'session=; Max-Age=0' }).end();
    if (url === '/stock') return send('text/plain', String(method === 'POST' ? --stock : stock));
    if (url === '/film') return send('video/webm', FILM);
    if (url === '/old') return response.writeHead(301, { location: '/talk?id=1' }).end();
    if (url === '/clock') return response.end('noon');
    const links =
      '<a href="/old">Old</a> <a href="/talk?id=2">Two</a> <a href="/account">Account</a>';
    return send(
      'text/html',
      html(`${isMember ? 'Member' : 'Public'} ${url}`, links),
      isMember ? 'private' : undefined,
    );
  };
}

const test = base.extend<{ gateway: { url: URL; kill(): Promise<unknown> } }>({
  async gateway({ desk, origin }, use) {
    const site = await origin(shop());
    const gateway = await desk.start('serve', site.url);
    await use({ url: gateway.url, kill: () => Promise.all([gateway.kill(), site.close()]) });
  },
});

test("a live site's public documents are shared, each by its query, with proxy and origin dead", async ({
  gateway,
  visit,
}) => {
  const [a, b] = await Promise.all([visit('a', gateway.url), visit('b', gateway.url)]);
  await a.follow('Old');
  await a.read('/talk?id=2', '/film', '/clock', '/stock');
  await a.waitUntilStored('/', '/old', '/talk?id=1');
  expect(await a.fetch('/stock')).toMatchObject({ text: '5', detail: 'local' });
  await b.fetch('/stock', { method: 'POST' });
  expect(await a.fetch('/stock')).toMatchObject({ text: '4', detail: 'origin' });
  await b.waitForNeighbours(a);

  await gateway.kill();
  expect(await b.fetch('/film')).toMatchObject({ sha256: sha256(FILM), detail: 'peer', hops: 1 });
  expect(await b.fetch('/stock')).toMatchObject({ text: '4', detail: 'peer' });
  expect(await b.fetch('/clock')).toMatchObject({ text: 'noon', detail: 'stale' });
  expect(await b.fetch('/talk?id=3')).toMatchObject({ status: 504 });
  expect(await b.follow('Old')).toMatchObject({ detail: 'peer' });
  await expect(b.frame.getByRole('heading')).toHaveText('Public /talk?id=1');
  expect(await b.follow('Two')).toMatchObject({ detail: 'peer' });
  await expect(b.frame.getByRole('heading')).toHaveText('Public /talk?id=2');
});

test("a signed-in visitor's pages reach no peer, and no public copy takes their place", async ({
  gateway,
  visit,
}) => {
  const [member, guest] = await Promise.all([
    visit('member', gateway.url),
    visit('guest', gateway.url),
  ]);
  await Promise.all([member, guest].map((each) => each.read('/talk?id=2')));
  const heading = async (path: string) =>
    /<h1>(.*)<\/h1>/.exec((await member.fetch(path)).text ?? '')?.[1];

  await member.fetch('/sign-in', { method: 'POST' });
  expect(await heading('/talk?id=2')).toBe('Member /talk?id=2');
  await member.fetch('/sign-out', { method: 'POST' });
  expect(await heading('/talk?id=2')).toBe('Public /talk?id=2');
  await expect.poll(async () => (await member.fetch('/talk?id=2')).detail).toBe('local');
  // As another host of the same domain would sign them in: no request of this site's shows it.
  await member.context.addCookies([
    { name: 'session', value: '1', url: gateway.url.href, httpOnly: true },
  ]);
  await member.follow('Two');
  await expect(member.frame.getByRole('heading')).toHaveText('Member /talk?id=2');
  await member.follow('Account');
  await guest.waitForNeighbours(member);

  await gateway.kill();
  expect(await member.stored()).toEqual(['/', '/talk?id=2']);
  expect(await guest.fetch('/account')).toMatchObject({ status: 504 });
  expect(await member.follow('Two')).toMatchObject({ status: 504 });
});

test('a visitor with an uplink fetches a live page for one without, and never as a member', async ({
  gateway,
  visit,
}) => {
  const [member, guest] = await Promise.all([
    visit('member', gateway.url),
    visit('guest', gateway.url),
  ]);
  await member.fetch('/sign-in', { method: 'POST' });
  await guest.waitForNeighbours(member);
  await guest.context.route('**', (route) =>
    route.request().serviceWorker() ? route.abort() : route.fallback(),
  );
  const answer = await guest.fetch('/account');
  expect(answer).toMatchObject({
    detail: 'relay',
    text: expect.stringContaining('Public /account'),
  });
});
