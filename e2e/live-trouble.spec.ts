import { request as send, type RequestListener } from 'node:http';
import { expect } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { test as base } from './fixtures/routes.ts';

const site: RequestListener = ({ url = '' }, response) => {
  if (url === '/sign-out')
    return void response.writeHead(303, { 'clear-site-data': '"cache"', location: '/bye' }).end();
  const cache = url === '/bye' ? 'no-store' : url === '/news' ? 'max-age=0' : 'public, max-age=300';
  const links = '<a href="/talk?id=1&amp;day=2">Talk</a> <a href="/sign-out">Sign out</a>';
  response.writeHead(200, { 'content-type': 'text/html', 'cache-control': cache });
  response.end(html(`Page ${url}`, links));
};

/** What stands between a visitor and the proxy: a CDN, or the hall's Wi-Fi. */
interface Front {
  url: string;
  /** Takes the place of the proxy's answer. */
  trouble?: (response, answer, url: string) => unknown;
}

const test = base.extend<{ front: Front }>({
  async front({ desk, origin }, use) {
    const signaling = (await desk.start('signal')).url.origin;
    const flags = ['--signal', signaling, '--origin-timeout', '1000'];
    const proxy = await desk.start('serve', (await origin(site)).url, ...flags);
    const front: Front = { url: '' };
    const server = await origin((request, response) => {
      const { url = '', method, headers } = request;
      const asking = send(new URL(url, proxy.url), { method, headers }, (answer) => {
        if (front.trouble) return front.trouble(response, answer.resume(), url);
        answer.pipe(response.writeHead(answer.statusCode, answer.headers));
      });
      request.pipe(asking.on('error', () => response.destroy()));
    });
    await use(Object.assign(front, { url: server.url }));
  },
});

test('an error page, a portal, a reset and a drip each lose to a stored copy', async ({
  front,
  visit,
}) => {
  const a = await visit('a', front.url);
  await a.read('/news');
  await a.waitUntilStored('/news');
  const begin = (response, { headers }) =>
    response.writeHead(200, { ...headers, 'content-length': 9999, 'content-encoding': [] });
  const troubles: Record<string, Front['trouble']> = {
    522: (response) => response.writeHead(522).end('Timed out'),
    429: (response) => response.writeHead(429).end('Slow down'),
    portal: (response) => response.writeHead(200).end('Accept our terms'),
    redirect: (response, _, url) =>
      url === '/terms'
        ? response.end('Terms')
        : response.writeHead(302, { location: '/terms' }).end(),
    reset: (response, answer) => begin(response, answer).write('half', () => response.destroy()),
    drip: (response, answer) => begin(response, answer).write('half'),
  };
  for (const [name, trouble] of Object.entries(troubles)) {
    front.trouble = trouble;
    expect(await a.fetch('/news'), name).toMatchObject({ status: 200, detail: 'stale' });
    front.trouble = undefined;
    await expect.poll(async () => (await a.fetch('/clock')).status).toBe(200);
  }
  front.trouble = troubles[429];
  expect(await a.fetch('/never-seen')).toMatchObject({ status: 429, text: 'Slow down' });
});

test('a query reaches a neighbour only if a signed page has it, and is never listed', async ({
  front,
  visit,
}) => {
  const [a, b] = await Promise.all([visit('a', front.url), visit('b', front.url)]);
  await a.read('/ticket?key=secret', '/talk?id=1&day=2');
  await a.waitUntilStored('/ticket?key=secret', '/talk?id=1&day=2');
  await b.waitUntilStored('/');
  await b.waitForNeighbours(a);
  await b.page.evaluate(() => {
    const { send } = RTCDataChannel.prototype;
    window.sent = '';
    RTCDataChannel.prototype.send = function (data) {
      window.sent += typeof data === 'string' ? data : new TextDecoder().decode(data);
      send.call(this, data);
    };
  });
  front.trouble = (response) => response.writeHead(503).end();
  expect(await b.fetch('/ticket?key=secret')).toMatchObject({ status: 503 });
  front.trouble = (response) => response.destroy();
  expect(await b.fetch('/ticket?key=secret')).toMatchObject({ status: 504 });
  expect(await b.fetch('/talk?id=1&day=2')).toMatchObject({ detail: 'peer' });
  const sent = await b.page.evaluate(() => window.sent);
  expect([sent.includes('/talk?id=1'), sent.includes('secret')]).toEqual([true, false]);

  await a.goto('/never-seen');
  await expect(a.frame.getByRole('listitem')).toHaveText(['Page /']);
});

test('Clear-Site-Data on a redirect removes the stored copies', async ({ front, visit }) => {
  const a = await visit('a', front.url);
  await a.read('/ticket?key=secret');
  await a.waitUntilStored('/', '/ticket?key=secret');
  await a.follow('Sign out');
  await expect.poll(() => a.stored()).toEqual([]);
});
