import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { build } from '../build/index.ts';
import { openOrigin } from '../fixtures/test-origin.ts';
import { fakeAssets, folderOf, siteOf, writeFiles } from '../fixtures/test-site.ts';
import { loadKey } from '../keys/key-file.ts';
import { serveSignaling } from '../serve-signaling.ts';
import { hostOf } from './folder-host.ts';
import { check } from './index.ts';
import { textOfCheck } from './text.ts';

const page = (markup = '') => `<!doctype html><head></head>\n${markup}`;
const SITE = {
  'index.html': page('<a href="a/">A</a><script src="_app/m.js"></script>'),
  'a/index.html': page(),
  '_app/m.js': '',
};
const noKey = () => join(folderOf(), 'key');
const kindsOf = ({ findings }) => findings.map(({ level, kind }) => `${level} ${kind}`);
const checkOf = (site, options = {}) => check({ site, keyPath: noKey(), ...options });

async function originOf(handle) {
  const origin = await openOrigin(handle);
  onTestFinished(origin.close);
  return origin;
}

async function built(files = SITE, options = {}) {
  const signaling = await serveSignaling({ port: 0 });
  onTestFinished(() => signaling.close());
  const [out, keyPath] = [join(folderOf(), 'out'), noKey()];
  const quiet = { assetsFolder: fakeAssets(), onWarning: () => undefined };
  await build({
    folder: folderOf(files),
    out,
    keyPath,
    signaling: [signaling.url],
    ...quiet,
    ...options,
  });
  return { out, keyPath, signaling };
}

/** `change` may alter each reply, as a host does. */
async function hosted(folder, change = () => undefined) {
  const { read } = await hostOf(folder);
  return originOf(async ({ url }, response) => {
    const reply = await read(url);
    const { status, fields, body } = { ...reply, ...(await change(url, reply, read)) };
    response.writeHead(status, { ...reply.fields, ...fields }).end(body);
  });
}

describe('a folder', () => {
  const worker = page('<script src="r.js"></script>');
  const register = { 'index.html': worker, 'r.js': 'navigator.serviceWorker.register("/sw.js")' };
  const app = {
    'index.html': page('<div></div><script src="m.js"></script>'),
    'm.js': 'history.pushState()',
  };
  const policy = (text) => ({
    'index.html': page(`<meta http-equiv="Content-Security-Policy" content="${text}">`),
  });
  const film = { ...SITE, 'film.mp4': 'x'.repeat(5000) };

  test.each([
    ['a plain site', SITE, {}, []],
    ['another worker', { ...register, 'sw.js': '' }, {}, ['fault other-worker']],
    [
      'a worker that imports ours',
      { ...register, 'sw.js': 'importScripts("hopcache/sw.js")' },
      {},
      [],
    ],
    [
      'a page about workers',
      { 'index.html': page('<pre>serviceWorker.register("sw.js")</pre>'), 'sw.js': '' },
      {},
      [],
    ],
    [
      'a page that gets no script',
      { ...SITE, 'b.xhtml': '<html xmlns="x"></html>' },
      {},
      ['fault no-script'],
    ],
    [
      'a picture from elsewhere',
      { 'index.html': page('<img src="https://cdn.test/a.png">') },
      {},
      ['warning third-party'],
    ],
    [
      'a counter',
      { 'index.html': page('<script src="https://www.googletagmanager.com/g.js"></script>') },
      {},
      [],
    ],
    ['a strict policy that suffices', policy("default-src 'self'"), {}, []],
    ['a policy with no worker', policy("worker-src 'none'"), {}, ['fault policy']],
    [
      'a policy of nonces',
      policy("script-src 'self' 'nonce-a' 'strict-dynamic'"),
      {},
      ['fault policy'],
    ],
    ['a dump', { ...SITE, 'backup.sql': '' }, {}, ['fault private-file']],
    ['a dump that is meant', { ...SITE, 'backup.sql': '' }, { share: ['/backup.sql'] }, []],
    ['an excluded script', SITE, { exclude: ['/_app/*'] }, ['fault not-listed']],
    ['a dead link', { 'index.html': page('<a href="b">') }, {}, ['warning broken-link']],
    ['no signalling', SITE, { signaling: [] }, ['fault signalling']],
    ['the kill switch', SITE, { remove: true }, ['fault switched-off']],
  ])('with %s', async (_name, files, options, kinds) => {
    expect(kindsOf(await checkOf(folderOf(files), options))).toEqual(kinds);
  });

  test.each([
    ['no-fallback', app, {}],
    [
      'other-worker',
      { ...register, 'sw.js': 'import "./lib.js"', 'lib.js': 'globalThis.HOPCACHE' },
      {},
    ],
    [
      'third-party',
      {
        'index.html': page('<link rel=stylesheet href=s.css>'),
        's.css': '@import "https://cdn.test/f?a";',
      },
      { thirdParty: ['https://b.test/*'] },
    ],
    ['budget', film, { essential: ['/*'], budgets: { prefetchBytes: 1000 } }],
    ['budget', film, { budgets: { storeBytes: 1000 } }],
  ])('the config that it prints mends %s', async (kind, files, options) => {
    const folder = folderOf(files);
    const before = await checkOf(folder, options);
    expect([before.isReady, kindsOf(before)]).toEqual([false, [`fault ${kind}`]]);
    expect(before.config.thirdParty ?? []).toEqual(
      expect.arrayContaining(options.thirdParty ?? []),
    );
    expect(await checkOf(folder, { ...options, ...before.config })).toMatchObject({
      isReady: true,
      findings: [],
    });
  });

  test('that was built is held against its catalogue, its key and its signalling', async () => {
    const { out, keyPath, signaling } = await built(SITE, { base: '/event/' });
    expect(await checkOf(out, { keyPath })).toMatchObject({
      isReady: true,
      findings: [],
      pages: ['/', '/a/'],
    });
    writeFiles(out, { '_app/m.js': 'later', 'b.html': page() });
    const other = noKey();
    await loadKey(other, () => undefined);
    await signaling.close();
    expect(kindsOf(await checkOf(out, { keyPath: other }))).toEqual([
      'fault no-script',
      'fault host',
      'fault signalling',
      'fault key',
      'warning not-listed',
    ]);
  });

  test('is read no further than asked, and what it names stays text', async () => {
    const many = Object.fromEntries(
      Array.from({ length: 30 }, (_, at) => [`\x1b[2J${at}.html`, page('<a href=no>')]),
    );
    const result = await checkOf(folderOf({ ...SITE, ...many }), { maxPages: 10 });
    expect(result).toMatchObject({ pages: { length: 10 }, isCutShort: true });
    expect(textOfCheck(result)).toMatch(/in the first 10 pages\.$/);
    expect(textOfCheck(result)).not.toContain('\x1b');
  });
});

describe('a static host', () => {
  const edit =
    (from, to, fields = {}) =>
    (url, { body }) =>
      url.endsWith('/') && { body: String(body).replace(from, to), fields };
  const catalogue = (fields) => (url) => url.endsWith('catalogue.json') && { fields };
  test.each([
    ['that changes nothing', () => undefined, undefined],
    ['Netlify', edit('href="a/"', "href='/a'", { server: 'Netlify' }), 'pretty_urls = false'],
    ['that injects', edit('</head>', '<script></script></head>'), 'script injection'],
    ['Git on Windows', edit('\n', '\r\n'), '.gitattributes'],
    ['Jekyll', (url) => url.includes('/_') && { status: 404 }, '.nojekyll'],
    ['S3', (url) => url === '/a/' && { status: 403 }, 'add index.html'],
    ['CloudFront', catalogue({ 'x-amz-cf-id': '1' }), 'Cache-Control: no-cache'],
    ['a long cache', catalogue({ 'cache-control': 'max-age=86400' }), 'Cache-Control: no-cache'],
    ['GitHub Pages', catalogue({ 'cache-control': 'max-age=600' }), undefined],
    [
      'an app fallback',
      (url, _reply, read) => url.includes('badge') && read('/'),
      'must leave files alone',
    ],
    [
      'a policy',
      () => ({ fields: { 'content-security-policy': "default-src 'self'" } }),
      'Change the policy',
    ],
    [
      'the whole project',
      (url) => url === '/.git/HEAD' && { status: 200, body: 'ref: main' },
      'Take them off',
    ],
  ])('%s', async (_name, change, cure) => {
    const host = await hosted((await built()).out, change);
    const { findings } = await checkOf(host.url);
    expect(findings.map((each) => each.cure)).toEqual(cure ? [expect.stringContaining(cure)] : []);
  });
});

describe('a live site', () => {
  const answering = (headers) => (request, response) =>
    response
      .writeHead(request.url === '/' ? 200 : 404, { 'content-type': 'text/html', ...headers })
      .end(page('<a href="/account/me">Me</a>'));

  test.each([
    [{ 'set-cookie': 'PHPSESSID=1' }, 'Set-Cookie: PHPSESSID'],
    [{ vary: 'User-Agent' }, 'Vary: user-agent'],
    [{ 'cache-control': 'no-store' }, 'Cache-Control: no-store'],
  ])(
    'with %j is not ready behind the proxy, until it has the printed config',
    async (headers, item) => {
      const origin = await originOf(answering(headers));
      const proxyOf = (options) =>
        siteOf({}, { folder: undefined, origin: origin.url, ...options });
      expect(kindsOf(await checkOf(origin.url))).toEqual([
        'fault no-script',
        'fault not-shareable',
        'warning broken-link',
      ]);
      const before = await checkOf((await proxyOf({})).url);
      expect(before.findings[0]).toMatchObject({
        kind: 'not-shareable',
        pages: ['/'],
        items: [item],
      });
      expect(before.config).toMatchObject({ public: ['/*'], exclude: ['/account/*'] });
      const mended = await proxyOf(before.config);
      await mended.refresh();
      expect(await checkOf(mended.url)).toMatchObject({ isReady: true, findings: [] });
    },
  );

  test('is the only host that is asked', async () => {
    const other = await originOf((_request, response) => response.end());
    const site = await originOf(({ url }, response) => {
      if (url === '/robots.txt') return response.end(`Sitemap: ${other.url}/map.xml`);
      if (url !== '/') return response.writeHead(302, { location: other.url }).end();
      response
        .writeHead(200, { 'content-type': 'text/html' })
        .end(page(`<a href="${other.url}"></a><a href=/go></a><img src="${other.url}/a">`));
    });
    expect(kindsOf(await checkOf(site.url))).toContain('warning third-party');
    await expect(checkOf(`${site.url}/go`)).rejects.toThrow(`it redirects to ${other.url}`);
    expect(other.requests).toEqual([]);
  });

  test('that does not answer is an error, and no verdict', async () => {
    const origin = await originOf(() => undefined);
    await origin.close();
    await expect(checkOf(origin.url)).rejects.toThrow(
      `Cannot check ${origin.url}/: connection refused.`,
    );
  });
});
