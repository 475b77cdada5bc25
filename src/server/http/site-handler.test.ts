import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCatalogue, type Catalogue } from '../../content/catalogue.ts';
import { urlPathOf } from '../../content/paths.ts';
import { BLOCK_BYTES, etagOf, measure } from '../../content/record.ts';
import { PAGE_SCRIPT } from '../publish/page-script.ts';
import { folderOf, siteOf } from '../fixtures/test-site.ts';

const pathsOf = (site) => site.catalogue().signed.content.records.map(({ path }) => path);

test('every response is exactly what the served catalogue signs', async () => {
  const site = await siteOf({
    'index.html': '<!doctype html><title>Café</title>',
    'wide/index.html': Buffer.from('\uFEFF<!doctype html><p>Café', 'utf16le'),
    // The page script falls across the border between two blocks.
    'long.html': `<!--${'x'.repeat(BLOCK_BYTES - 30)}--><head>${'y'.repeat(BLOCK_BYTES)}`,
    'one-block.bin': Buffer.alloc(BLOCK_BYTES, 7),
    'empty.txt': '',
  });
  const { text } = await site.get('/hopcache/catalogue.json');
  const { records } = ((await openCatalogue(site.publicKey, text)) as Catalogue).signed.content;
  expect(records).toHaveLength(6);
  for (const record of records) {
    const { status, headers, body } = await site.get(urlPathOf(record.path));
    expect(record).toMatchObject({ status, ...(await measure([body])) });
    expect(headers).toMatchObject(record.headers);
    if (status === 200) expect(headers.etag).toBe(etagOf(record));
  }
  expect((await site.get('/long.html')).text).toContain(`--><head>${PAGE_SCRIPT}yyy`);
});

test('each kind of file has its content type', async () => {
  const types = {
    'a.html': 'text/html; charset=utf-8',
    'a.css': 'text/css; charset=utf-8',
    'a.mjs': 'text/javascript; charset=utf-8',
    'a.ics': 'text/calendar; charset=utf-8',
    'a.json': 'application/json',
    'a.webmanifest': 'application/manifest+json',
    'a.wasm': 'application/wasm',
    'a.pdf': 'application/pdf',
    'a.svg': 'image/svg+xml',
    'PHOTO.JPG': 'image/jpeg',
    'a.woff2': 'font/woff2',
    'a.mp4': 'video/mp4',
    'a.unheard-of': 'application/octet-stream',
    html: 'application/octet-stream',
  };
  const site = await siteOf(Object.fromEntries(Object.keys(types).map((name) => [name, 'x'])));
  for (const [name, type] of Object.entries(types)) {
    expect((await site.get(`/${name}`)).headers['content-type'], name).toBe(type);
  }
});

test('the header never overrules an encoding other than UTF-8', async () => {
  const site = await siteOf({
    'declared.html': '<meta charset="shift_jis"><p>plain',
    'undeclared.html': Buffer.from(`<p>${' '.repeat(BLOCK_BYTES)}café`, 'latin1'),
    'commented.html': '<!-- <meta charset=latin1> --><p>café',
    'unmarked.html': Buffer.from('\r\n<p>café', 'utf16le'),
    'legacy.css': '@charset "iso-8859-15";',
  });
  const typeOf = async (path) => (await site.get(path)).headers['content-type'];
  expect(await typeOf('/declared.html')).toBe('text/html');
  expect(await typeOf('/undeclared.html')).toBe('text/html');
  expect(await typeOf('/commented.html')).toBe('text/html; charset=utf-8');
  expect(await typeOf('/unmarked.html')).toBe('text/html; charset=utf-16le');
  expect(await typeOf('/legacy.css')).toBe('text/css');
});

test('the three spellings of a page find one document', async () => {
  const site = await siteOf({ 'page/index.html': 'Hello' });
  for (const path of ['/page/', '/page/index.html', '/page/?utm_source=x']) {
    expect(await site.get(path)).toMatchObject({
      status: 200,
      text: `${PAGE_SCRIPT}Hello`,
      headers: { etag: etagOf(site.catalogue().get('/page/')) },
    });
  }
  expect(pathsOf(site)).toEqual(['/page', '/page/']);
});

test('a folder without its slash redirects, and keeps the query', async () => {
  const site = await siteOf({ 'día 1/index.html': 'Hello' });
  expect(await site.get('/d%C3%ADa%201?room=2')).toMatchObject({
    status: 301,
    headers: { location: '/d%C3%ADa%201/?room=2' },
  });
});

test('index.htm is an index, /about finds about.html, and no folder is listed', async () => {
  const site = await siteOf({ 'old/index.htm': 'Old', 'about.html': 'About', 'img/a.png': '' });
  expect((await site.get('/old/')).text).toBe(`${PAGE_SCRIPT}Old`);
  expect((await site.get('/about')).text).toBe('About');
  expect((await site.get('/img/')).status).toBe(404);
  expect(site.warnings).toEqual([expect.stringContaining('has no index.html')]);
});

test("a missing page gets the site's 404 page, whole, or else a plain one", async () => {
  const site = await siteOf({ '404.html': '<title>Lost</title>' });
  const reply = await site.get('/no/such/page', { range: 'bytes=0-1', 'if-none-match': '*' });
  expect(reply).toMatchObject({ status: 404, text: `${PAGE_SCRIPT}<title>Lost</title>` });
  expect(reply.headers.etag).toBeUndefined();
  expect(await (await siteOf({})).get('/nothing')).toMatchObject({
    status: 404,
    text: 'There is nothing at this address.\n',
  });
});

test('names with spaces, accents and signs are found in either Unicode form', async () => {
  const names = ['floor plan.txt', 'cafe\u0301.txt', 'na\u00efve.txt', '地図.txt', '50% #1?+.txt'];
  const site = await siteOf(Object.fromEntries(names.map((name) => [name, name])));
  for (const name of names) {
    for (const form of ['NFC', 'NFD']) {
      expect((await site.get(urlPathOf(`/${name.normalize(form)}`))).text).toBe(name);
    }
  }
});

test('dotfiles and installed packages are neither served nor signed', async () => {
  const hidden = ['.env', '.git/config', 'a/.b/c.txt', 'a/.well-known/x', 'node_modules/a/b.js'];
  const site = await siteOf(Object.fromEntries([...hidden, 'package.json'].map((n) => [n, 'x'])));
  for (const name of [...hidden, '%2eenv']) {
    expect((await site.get(`/${name}`)).status, name).toBe(404);
  }
  expect(pathsOf(site)).toEqual(['/package.json']);
});

test('.well-known is served, but not shared', async () => {
  const site = await siteOf({ '.well-known/security.txt': 'Contact' });
  expect((await site.get('/.well-known/security.txt')).text).toBe('Contact');
  expect(pathsOf(site)).toEqual([]);
});

test('no spelling of a path leads out of the folder', async () => {
  const above = folderOf({ 'private.txt': 'private', 'site/a/index.html': 'Hello' });
  const site = await siteOf(join(above, 'site'));
  const ways = ['/../', '/a/../../', '/%2e%2e/', '/..%2f', '/..%5c', '/%00/../', '/%ff/'];
  for (const way of [...ways, `${above}/`, `/${above}/`, `${site.url}../`]) {
    expect((await site.get(`${way}private.txt`)).status, way).toBe(404);
  }
  expect((await site.get('//a')).status).toBe(404);
});

test('a link is followed only to a visible file inside the folder', async () => {
  const above = folderOf({ 'private.txt': 'x', 'site/.env': 'x', 'site/v2/index.html': 'Two' });
  const links = { latest: 'v2', out: '../private.txt', up: '..', env: '.env', loop: '.', no: 'x' };
  for (const [name, target] of Object.entries(links)) {
    symlinkSync(target, join(above, 'site', name));
  }
  const site = await siteOf(join(above, 'site'));
  expect(pathsOf(site)).toEqual(['/latest', '/latest/', '/v2', '/v2/']);
  expect((await site.get('/latest/')).text).toContain('Two');
  for (const name of ['out', 'up', 'env', 'loop', 'no']) {
    expect((await site.get(`/${name}`)).status).toBe(404);
    expect(site.warnings).toContainEqual(expect.stringContaining(`Skipped /${name}: `));
  }
});

test('only GET and HEAD are allowed', async () => {
  const site = await siteOf({ 'index.html': '' });
  const reply = await site.get('/', {}, 'POST');
  expect(reply).toMatchObject({ status: 405, headers: { allow: 'GET, HEAD' } });
});

test('a client that offers an upgrade to HTTP/2 gets the document', async () => {
  const bytes = Buffer.alloc(8 * BLOCK_BYTES, 1);
  const site = await siteOf({ 'a.bin': bytes });
  const { status, body } = await site.get('/a.bin', { connection: 'Upgrade', upgrade: 'h2c' });
  expect(status).toBe(200);
  expect(body.equals(bytes)).toBe(true);
});
