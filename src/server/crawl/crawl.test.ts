import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { openOrigin } from '../fixtures/test-origin.ts';
import { Upstream } from '../proxy/upstream.ts';
import { crawl } from './frontier.ts';
import { Reader } from './reader.ts';
import { readSitemap } from './sitemap.ts';

async function readerOf(handle) {
  const origin = await openOrigin(handle);
  onTestFinished(origin.close);
  return { origin, ...new Reader(new Upstream(new URL(origin.url)), new AbortController().signal) };
}

const lead = (key, role = 'link') => ({ key, target: key, role });

async function visited(start, linksOf, limit = 5000) {
  const keys = [];
  const visit = async ({ key }) => (keys.push(key), linksOf(key));
  return { keys, ...(await crawl({ start: start.map((key) => lead(key)), limit, visit })) };
}

test('a crawl ends in a calendar, in ever deeper folders, and at its limit', async () => {
  const months = (key) => [1, 2].map((step) => lead(`/c?m=${2 * Number(key.slice(5)) + step}`));
  expect(await visited(['/c?m=0'], months)).toMatchObject({
    keys: { length: 500 },
    isCutShort: true,
  });
  expect(await visited(['/'], (key) => [lead(`${key}a/`)])).toMatchObject({ keys: { length: 31 } });
  const linksOf = (key) => (key === '/' ? [lead('/b'), lead('/a.css', 'blocking')] : []);
  expect(await visited(['/'], linksOf, 2)).toEqual({ keys: ['/', '/a.css'], isCutShort: true });
});

test('a crawl follows no link that acts', async () => {
  const links = ['/logout/', '/a?action=logout&b', '/t/1/delete', '/talks/delete-your-code/'];
  expect((await visited(['/'], () => links.map((key) => lead(key)))).keys).toEqual(['/', links[3]]);
});

test('the reader asks for two things at a time, and again when a busy site says so', async () => {
  let [open, most] = [0, 0];
  const { read, origin } = await readerOf(({ url }, response) => {
    if (origin.requests.length === 1) return response.writeHead(429, { 'retry-after': '0' }).end();
    most = Math.max(most, ++open);
    setTimeout(() => (open--, response.end(url)), 5);
  });
  const targets = [...'abcdefgh'].map((name) => `/${name}`);
  const replies = await Promise.all(targets.map((target) => read(target)));
  expect(replies.map(({ body }) => String(body))).toEqual(targets);
  expect(most).toBeLessThanOrEqual(2);
});

test('a site that wants HTTPS from its proxy is told so', async () => {
  const { read } = await readerOf(({ url, headers }, response) =>
    headers['x-forwarded-proto']
      ? response.end('in')
      : response.writeHead(301, { location: `https://${headers.host}${url}` }).end(),
  );
  expect(String((await read('/a')).body)).toBe('in');
});

test('sitemaps are found through robots.txt and an index, packed or plain, under any name of the site', async () => {
  const files = {
    '/robots.txt':
      '\ufeffUser-agent: Bot\r\nCrawl-delay: 9\r\n\r\nUser-agent: *\r\nCrawl-delay: 0.5\r\nSITEMAP: https://e.test/i.xml\r\n',
    '/i.xml':
      '<sitemapindex>' +
      ['a.gz', 'b.txt', 'i.xml', 'gone']
        .map((name) => `<loc>https://e.test/${name}</loc>`)
        .join(''),
    '/a.gz': gzipSync(
      '<urlset><loc>\n https://e.test/p?a=1&amp;b=2 </loc><image:loc>https://cdn.test/i</image:loc><!-- <loc>/no</loc> --><loc><![CDATA[https://e.test/c]]></loc>',
    ),
    '/b.txt': 'https://e.test/t\r\n',
  };
  const { read } = await readerOf(({ url }, response) =>
    response.writeHead(url in files ? 200 : 404).end(files[url]),
  );
  expect(await readSitemap(read, 10)).toEqual({ targets: ['/p?a=1&b=2', '/c', '/t'], gapMs: 500 });
});
