import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openOrigin } from '../fixtures/test-origin.ts';
import { fakeAssets, folderOf } from '../fixtures/test-site.ts';
import { build } from './index.ts';

async function snapshotOf(routes, options = {}) {
  const origin = await openOrigin(({ url, headers }, response) => {
    const [type, body] = routes[url] ?? [404];
    if (typeof type === 'number') return response.writeHead(type, body && { location: body }).end();
    const bytes = Buffer.from(body.replaceAll('HOST', headers.host), 'latin1');
    response.writeHead(200, { 'content-type': type, 'set-cookie': 'a=1' }).end(bytes);
  });
  onTestFinished(origin.close);
  const out = join(folderOf(), 'out');
  const keyPath = join(folderOf(), 'key');
  const built = build({
    folder: origin.url,
    out,
    keyPath,
    assetsFolder: fakeAssets(),
    onWarning: () => undefined,
    ...options,
  });
  const names = () =>
    readdirSync(out, { recursive: true })
      .filter((name) => /^(?!hopcache|\.).*\.\w+$/.test(name))
      .sort();
  return { origin, out, built, names, read: (name) => readFileSync(join(out, name), 'latin1') };
}

const HTML = 'text/html; charset=windows-1252';

test('a live site becomes files that link to each other, and to the site for what is not public', async () => {
  const links = ['http://HOST/talks/a#q', '/old', '/?p=1', '/me/', '/feed', '/.%5Cx/'];
  const site = await snapshotOf(
    {
      '/': [HTML, `<head></head>Caf\xe9${links.map((href) => `<a href="${href}">`).join('')}`],
      '/talks/a': [
        HTML,
        '<head><link rel=stylesheet href="../s.css?v=1"></head><a href="/"><form action="">',
      ],
      '/s.css?v=1': ['text/css', 'a{b:url(/pic?w=1)}'],
      '/pic?w=1': ['image/png', 'png'],
      '/old': [301, '/talks/a'],
      '/?p=1': [HTML, '<head></head>One'],
      '/feed': ['application/json', '{}'],
      '/.%5Cx/': [HTML, 'Odd'],
    },
    { exclude: ['/me/*'] },
  );
  await site.built;
  const marked = site.names().find((name) => /^[\da-f]{8}\//.test(name));
  expect(site.names()).toEqual(
    [
      '--x/index.html',
      marked,
      'feed.json',
      'index.html',
      'pic.png',
      's.css',
      'talks/a/index.html',
    ].sort(),
  );
  const hrefs = (name) => [...site.read(name).matchAll(/href="(.*?)"/g)].map(([, href]) => href);
  expect(hrefs('index.html')).toEqual([
    'talks/a/#q',
    'talks/a/',
    marked.slice(0, 9),
    `${site.origin.url}/me/`,
    'feed.json',
    '--x/',
  ]);
  expect(hrefs('talks/a/index.html')).toEqual(['../../s.css', '../../']);
  expect(site.read('s.css')).toBe('a{b:url("pic.png")}');
  expect(site.read('index.html')).toMatch(
    /src="hopcache\/page\.js".*<meta charset="windows-1252">.*Caf\xe9/,
  );
});

test('a home page that leads on still opens', async () => {
  const site = await snapshotOf({ '/': [302, '/en/'], '/en/': [HTML, 'Hello'] });
  await site.built;
  expect(site.read('index.html')).toContain('url=en/');
});

test.each([
  [{ '/': [HTML, '<a href=/a>'], '/a': [500] }, 'it failed at /a (status 500)'],
  [{ '/': [401] }, 'none of its public paths gives a page'],
])('a site that cannot be read whole writes nothing', async (routes, cause) => {
  const site = await snapshotOf(routes);
  await expect(site.built).rejects.toThrow(cause);
  expect(existsSync(site.out)).toBe(false);
});
