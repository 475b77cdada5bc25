import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { measure } from '../../../content/record.ts';
import { openOrigin } from '../../fixtures/test-origin.ts';
import { folderOf, siteOf } from '../../fixtures/test-site.ts';
import { PAGE_SCRIPT } from '../../publish/page-script.ts';

const HTML = { 'content-type': 'text/html; charset=utf-8' };
const page = (body, headers = {}) => [
  200,
  { ...HTML, ...headers },
  `<!doctype html><head></head>${body}`,
];

/** Each route is [status, headers, body], or a function of the request and response that may give that. */
async function publicSite(routes, options = {}) {
  const origin = await openOrigin((request, response) => {
    const route = routes[request.url] ?? [404];
    const given = typeof route === 'function' ? route(request, response) : route;
    if (Array.isArray(given)) response.writeHead(given[0], given[1]).end(given[2]);
  });
  onTestFinished(origin.close);
  const keyFolder = folderOf();
  const open = async (more = {}) => {
    const all = {
      folder: undefined,
      origin: origin.url,
      public: ['/*'],
      keyPath: join(keyFolder, 'k'),
      ...options,
      ...more,
    };
    const proxy = await siteOf({}, all);
    const paths = () => [...proxy.catalogue().records].map(({ path }) => path);
    const copy = (key) => proxy.get(`/hopcache/copies/${proxy.catalogue().get(key).version}`);
    const ask = async (target, question, headers = {}) =>
      JSON.parse((await proxy.get(target, { 'hopcache-ask': question, ...headers })).text);
    await proxy.refresh();
    return { ...proxy, paths, copy, ask };
  };
  return { ...(await open()), origin, open, keyFolder };
}

let serial = 0;
const personal = ({ headers: { cookie = 'nobody' } }) =>
  page(`<input name="csrf" value="${serial++}"> for ${cookie}`, {
    'set-cookie': `csrftoken=${serial}`,
    'cache-control': 'private, no-store',
    vary: 'Cookie',
  });

test("the stranger's answer is signed, and each visitor gets their own, with the script", async () => {
  const site = await publicSite({ '/': personal }, { sessionCookies: ['sid'] });
  const own = await site.get('/', { cookie: 'sid=ada' });
  expect(own.text).toMatch(/page\.js.*for sid=ada$/);
  expect(own.headers).toMatchObject({
    'set-cookie': [expect.any(String)],
    'hopcache-visitor': 'personal',
  });
  expect((await site.get('/', { cookie: 'consent=1' })).headers['hopcache-visitor']).toBe(
    'anonymous',
  );

  const { number } = site.catalogue();
  const record = (await site.refresh()).get('/');
  const copy = await site.copy('/');
  expect(copy.text).toMatch(/page\.js.*for nobody$/);
  expect(record).toMatchObject({ format: 2, differs: 'surely', ...(await measure([copy.body])) });
  expect(record.headers).toEqual(HTML);
  expect(copy.headers['content-security-policy']).toBe('sandbox');
  // A new token is no news.
  expect(site.catalogue().number).toBe(number);
});

test('it lists what the sitemap and links lead to, and nothing that is not public', async () => {
  const links = [
    '/a?utm_source=x',
    '/account/',
    '/mine',
    '/old',
    '/gone',
    '/logout',
    'https://else.test/',
  ];
  const site = await publicSite(
    {
      '/': page(
        `<link rel=stylesheet href="/s.css?v=1">${links.map((href) => `<a href="${href}">`).join('')}`,
      ),
      '/sitemap.xml': [200, {}, '<urlset><loc>https://event.test/mapped</loc></urlset>'],
      '/s.css?v=1': [200, { 'content-type': 'text/css' }, 'a{b:url(f.woff2)}'],
      '/f.woff2': [200, { 'content-type': 'font/woff2' }, 'f'],
      '/a': page('A'),
      '/mapped': page('M'),
      '/old': [301, { location: '/a' }],
      '/mine': [302, { location: '/account/login' }],
      '/account/': page('Account'),
      '/secret/7': page('Secret'),
    },
    { exclude: ['/account/*'], essential: ['/s.css'] },
  );
  expect(site.origin.requests.map(({ url }) => url).join()).not.toMatch(/account|logout|utm/);
  expect((await site.get('/account/')).text).not.toContain(PAGE_SCRIPT);
  await site.get('/secret/7');
  await site.refresh();
  expect(site.paths()).toEqual(['/', '/a', '/f.woff2', '/mapped', '/old', '/s.css?v=1']);
  expect(site.catalogue().get('/s.css?v=1').differs).toBeUndefined();
  expect(site.catalogue().signed.content.essential).toContain('/s.css?*');
});

test('a change and a removal reach the catalogue, and a site in trouble withdraws nothing', async () => {
  const routes = {
    '/': page('<a href=/a></a><a href=/b></a>'),
    '/a': page('one'),
    '/b': page('b'),
  };
  const site = await publicSite(routes);
  Object.assign(routes, { '/a': page('two'), '/b': [500] });
  await site.refresh();
  expect([(await site.copy('/a')).text.slice(-3), site.paths()]).toEqual([
    'two',
    ['/', '/a', '/b'],
  ]);
  routes['/b'] = [403];
  await site.refresh();
  expect(site.paths()).toEqual(['/', '/a']);
  Object.assign(routes, { '/': [401], '/a': [401] });
  await site.refresh();
  expect(site.paths()).toEqual(['/', '/a']);
  expect(site.warnings.join()).toContain('Its copies stand until it is back.');
});

test('a write renews the page that it changed', async () => {
  let votes = 0;
  const site = await publicSite({
    '/': ({ method }) => page(`${method === 'POST' ? ++votes : votes} votes`),
  });
  await site.get('/', {}, 'POST');
  await expect
    .poll(async () => (await site.copy('/')).text, { timeout: 20_000 })
    .toContain('1 votes');
});

test('copies outlast a restart with the origin gone, less those that are damaged or no longer public', async () => {
  const site = await publicSite({
    '/': page('<a href=/a></a><a href=/bb></a>'),
    '/a': page('a'),
    '/bb': page('bb'),
  });
  const { number } = site.catalogue();
  await Promise.all([site.close(), site.origin.close()]);
  const again = await site.open();
  expect(again.catalogue().number).toBe(number);
  const standIn = await again.get('/a?utm_medium=x', { cookie: 'sid=1' });
  expect(standIn).toMatchObject({
    status: 200,
    headers: { 'cache-status': 'hopcache-proxy; hit; detail=public' },
  });
  expect((await again.get('/a', {}, 'POST')).status).toBe(502);
  await again.close();

  const narrower = await site.open({ exclude: ['/a'] });
  expect(narrower.paths()).toEqual(['/', '/bb']);
  await narrower.close();
  const work = join(site.keyFolder, '.k.cache');
  writeFileSync(
    join(
      work,
      readdirSync(work).find((name) => name.startsWith('snapshot')),
      'index.json',
    ),
    '{"format":1,"cop',
  );
  expect((await site.open()).paths()).toEqual([]);
});

test('each language that differs has a copy of its own', async () => {
  const vary = { vary: 'Accept-Language' };
  const site = await publicSite(
    {
      '/': ({ headers }) => page(`<a href=/same></a>${headers['accept-language']}`, vary),
      '/same': page('1', vary),
    },
    { languages: ['en', 'de'] },
  );
  expect(site.paths()).toEqual(['/', '/#de', '/same']);
  await site.origin.close();
  expect((await site.get('/', { 'accept-language': 'de-CH,en;q=0.5' })).text).toMatch(/de$/);
});

test('what no link leads to is sealed for whoever asks, from the answer to a stranger', async () => {
  const site = await publicSite(
    { '/': page(''), '/data': personal, '/data?key=1': personal, '/own/1': personal },
    { exclude: ['/own/*'] },
  );
  const { record, isPersonal } = await site.ask('/data', 'current', { cookie: 'sid=ada' });
  expect([record.path, isPersonal]).toEqual(['/data', true]);
  expect((await site.get('/data', { 'hopcache-version': record.version })).text).toContain(
    'for nobody',
  );
  for (const target of ['/data?key=1', '/own/1'])
    expect((await site.ask(target, 'current')).record).toBeUndefined();
  expect(site.origin.requests.map(({ url }) => url).join()).not.toMatch(/key|own/);
  expect(site.paths()).toEqual(['/']);
});

test("the origin's own links lead to the proxy, packed or streamed, and prose is left alone", async () => {
  const text = (host) =>
    `<!doctype html><head></head><a href="http://${host}/a">http://${host}/a</a><a href="http://${host}">`;
  let finish;
  const site = await publicSite({
    '/': ({ headers }) => [
      200,
      { ...HTML, 'content-encoding': 'gzip', etag: '"1"' },
      gzipSync(text(headers.host)),
    ],
    '/slow': ({ headers }, response) => {
      const [start, rest] = text(headers.host).split(/(?<=href="http:\/\/12)(?=.*\/a">)/);
      response.writeHead(200, HTML).write(start);
      finish = () => response.end(rest);
    },
  });
  const expected = `<!doctype html><head>${PAGE_SCRIPT}</head><a href="/a">${site.origin.url}/a</a><a href="/">`;
  const packed = await site.get('/', { 'accept-encoding': 'gzip, br' });
  expect([String(gunzipSync(packed.body)), packed.headers.etag]).toEqual([expected, 'W/"1"']);
  expect((await site.copy('/')).text).toBe(expected);

  const chunks = (await fetch(`${site.url}slow`)).body
    .pipeThrough(new TextDecoderStream())
    .values();
  let streamed = (await chunks.next()).value;
  finish();
  for await (const chunk of chunks) streamed += chunk;
  expect(streamed).toBe(expected);
});

test("the origin takes the site's own forms for its own, and another site's for what they are", async () => {
  const site = await publicSite({
    '/': ({ headers }) => page(`${headers.host} ${headers.origin}`),
  });
  const sent = async (proxy, origin) =>
    (await proxy.get('/', { origin }, 'POST')).text.replace(/.*>/, '');
  const { host } = new URL(site.origin.url);
  expect(await sent(site, site.url.slice(0, -1))).toBe(`${host} http://${host}`);
  expect(await sent(site, 'http://evil.test')).toBe(`${host} http://evil.test`);
  expect(await sent(await site.open({ originHost: 'event.test' }), 'https://event.test')).toBe(
    'event.test https://event.test',
  );
});

test('a site that is larger than its limits is kept in part, with a warning', async () => {
  const routes = {
    '/': page('<a href=/a></a><a href=/b></a>'),
    '/a': page('a'),
    '/b': page('b'.repeat(5000)),
  };
  for (const [options, name] of [
    [{ crawlLimit: 2 }, 'crawlLimit'],
    [{ budgets: { snapshotBytes: 1000 } }, 'snapshotBytes'],
  ]) {
    const site = await publicSite(routes, options);
    expect([site.paths(), site.warnings]).toEqual([['/', '/a'], [expect.stringContaining(name)]]);
  }
});

test.each([
  [{ origin: undefined, folder: '.', public: ['/*'] }, 'public is for a live site'],
  [{ languages: ['de'] }, 'languages needs "public" paths'],
  [{ preset: 'drupal' }, 'one of wordpress, django, pretalx'],
  [{ public: ['/*'], languages: ['Deutsch!'] }, 'a language tag'],
  [{ public: ['/a*b'] }, 'public[0] cannot be'],
  [{ originHost: 'https://event.test' }, 'a host name'],
])('%j is refused', async (options, message) => {
  await expect(
    siteOf({}, { folder: undefined, origin: 'http://127.0.0.1:9', ...options }),
  ).rejects.toThrow(message);
});
